// Has the database prepare a plan's queries, and tells which rule is at fault where it refuses one.
#pragma once

#include "algebra/splitter/scan.hpp"

namespace rifd2rme {

/// Throws the first refusal.
void prepare_scan(const Scan& scan, Database& database);
/// Reports each rule whose query a run would fail on. No row is read.
void report_refusals(SimplifiedPlan plan, Database& database, Diagnostics& diagnostics);
/// An error of the database, with the table that was being read and a rule that reads it.
Error reading_failure(const Construct& construct, const Error& error);
Error reading_failure(const Table& table, const ExecutableRule& rule, const Error& error);

}  // namespace rifd2rme
