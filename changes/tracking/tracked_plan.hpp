// What must be tracked for a plan: its relevant relations, and of those the columns that it reads.
#pragma once

#include "algebra/plan.hpp"
#include "changes/triggers/tracker.hpp"

namespace rifd2rme {

struct TrackedPlan {
  TrackedTables tables;  ///< In order of their names.
  std::string hash;      ///< Of the rules and the columns that they read.

  std::vector<const Table*> views;  ///< Those of the database that are seen through.

  /// `unfolded` is made of `rules`, and has had no rewrite. Throws if it reads an opaque view or
  /// query.
  static TrackedPlan of(const RulePlan& rules, const UnfoldedPlan& unfolded);
};

/// Throws, and names the rule, unless all rules over the data have unfolded.
void require_unfolded(const Fixpoint& fixpoint);

}  // namespace rifd2rme
