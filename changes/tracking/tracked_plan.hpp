// What must be tracked for a plan: its relevant relations, and of those the columns that it reads.
#pragma once

#include "changes/triggers/tracker.hpp"
#include "mapper/planner/plan.hpp"

namespace rifd2rme {

struct TrackedPlan {
  TrackedTables tables;  ///< In order of their names.
  std::string hash;      ///< Of the rules and the columns that they read.

  /// `plan` has a scan for each rule. Throws if one reads a view or a query.
  static TrackedPlan of(const Plan& plan);
};

/// The columns of one of the scan's rows that its statements or its joins read.
Key columns_read(const Scan& scan, std::size_t row);

}  // namespace rifd2rme
