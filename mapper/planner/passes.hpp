// The planner's passes. Each keeps the set of statements, and notes its work in the scans.
#pragma once

#include "mapper/planner/plan.hpp"

namespace rifd2rme {

/// Takes out the tests whose answer the templates give, and the rules whose tests always fail.
void settle_filters(Plan& plan);

/// Reads each table once for all of its rules, with their to-one joins side by side.
void merge_scans(Plan& plan);

/// Leaves out a join that only confirms a foreign key, and tests a set of keys instead.
/// The sets of one scan take at most `memory` bytes.
void drop_joins(Plan& plan, Database& database, std::size_t memory);

/// Lets the database skip rows that no statement wants, where SQL gives the same answer as RIF.
void push_filters(Plan& plan, const Dialect& dialect);

/// Clears `may_repeat` where keys and templates prove that a statement comes only once, in this
/// snapshot or `in_any_state` of the rows.
void prove_distinct(Plan& plan, Database& database, bool in_any_state = false);

/// Leaves a shard its share of the statements. This alone does not keep them all.
void take_shard(Plan& plan, const Shard& shard);

}  // namespace rifd2rme
