// Applies rules over the data to a mapping.
//
// A rule unfolds if it can: the mapping's rules take the place of its atoms, and it becomes more
// constructs. Rules of one atom unfold even in a cycle, as inverse properties make, since they only
// rearrange terms that are there. Any other rule that meets its own conclusions, that aggregates,
// or that SQL cannot join for is left to the fixpoint, and so is every rule that reads what it
// concludes.
#pragma once

#include "algebra/plan.hpp"

namespace rifd2rme {

struct ApplicationOptions {
  /// Only what gives these is planned. With none, the whole graph is, and its checks.
  std::vector<Topic> wanted;
  /// Off, every rule and every wanted topic is left to the fixpoint, which can tell each step.
  bool unfolds = true;
};

/// It asks the database only what holds in any state of the rows.
SimplifiedPlan apply_data_rules(const MappedPlan& plan, Database& database,
                                const ApplicationOptions& options, Diagnostics& diagnostics);

/// The warning for a rule that has concluded a triple which RDF does not allow.
void warn_of_unwritten_conclusions(const ExecutableRule& rule, Diagnostics& diagnostics);

}  // namespace rifd2rme
