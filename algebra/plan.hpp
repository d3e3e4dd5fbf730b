// A mapping in the algebra: a union of constructs, each of which makes statements of a tree's rows.
//
// Each phase of a plan has a type of its own:
//
//     RulePlan ─unfold─▶ UnfoldedPlan ─simplify─▶ MappedPlan
//              ─apply_data_rules─▶ SimplifiedPlan ─optimise─▶ ScanPlan
//
// A plan points into the schema, the views and the executable rules.
#pragma once

#include "algebra/construct.hpp"
#include "algebra/rules/data_rule.hpp"

namespace rifd2rme {

/// A construct for each rule, just as the rule has it: every join is a left join of one table.
struct RulePlan {
  Constructs constructs;
  DataProgram program;
};

/// Views are replaced by what they read, and the joins that a rule needs are inner joins.
struct UnfoldedPlan {
  Constructs constructs;
  /// The database's views that were seen through, each with its definition.
  std::vector<std::pair<const Table*, std::string>> views;
  DataProgram program;
};

/// It has had the passes that hold in any state of the rows. Each construct still has one
/// statement. The rules over the data are stratified, and still to be applied.
struct MappedPlan {
  Constructs constructs;
  DataProgram program;
};

/// The rules over the data that do not unfold, with all that they read.
struct Fixpoint {
  std::vector<DataRule> rules;
  Constructs inputs;  ///< Each has one statement.
  std::vector<const Fact*> background;
  std::vector<Topic> topics;  ///< It has all facts of these, and no other construct gives one.
  std::shared_ptr<const Background> owner;  ///< Of `background`.

  std::size_t cause = 0;  ///< The first rule that did not unfold. Others may only follow from that.

  [[nodiscard]] bool empty() const { return topics.empty() && rules.empty(); }
  [[nodiscard]] const DataRule& first_cause() const { return rules.at(cause); }
};

/// The graph is the statements of the constructs, and the triples of the fixpoint.
struct SimplifiedPlan {
  Constructs constructs;
  Fixpoint fixpoint;
};

}  // namespace rifd2rme
