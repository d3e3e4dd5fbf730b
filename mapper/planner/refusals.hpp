// Has the database prepare a plan's queries, and tells which rule is at fault where it refuses one.
#pragma once

#include "mapper/planner/plan.hpp"

namespace rifd2rme {

/// Throws the first refusal.
void prepare_scan(const Scan& scan, Database& database);
/// Reports each rule whose query a run would fail on. `plan` has had no pass. No row is read.
void report_refusals(Plan plan, Database& database, Diagnostics& diagnostics);
/// An error of the database, with the table that was being read and a rule that reads it.
Error reading_failure(const Scan& scan, const Error& error);

}  // namespace rifd2rme
