// The passes. Each keeps the set of statements, and notes its work in the constructs.
// algebra/planner.cpp has their order.
#pragma once

#include "algebra/facts/data_facts.hpp"
#include "algebra/plan.hpp"
#include "algebra/views.hpp"
#include "database/key_ranges.hpp"

namespace rifd2rme {

// These hold in any state of the rows.

/// Makes a left join an inner one if no statement comes of a row that has no match. With
/// `keeps_foreign_keys`, one along a foreign key stays, so that missing rows are noticed.
void require_joins(Construct& construct, bool keeps_foreign_keys = false);
/// Puts what a view or a query reads in its place. There is a construct for each branch of a union.
/// The database's views that are seen through are added to `seen`.
Constructs unfold_views(Construct construct, Views& views, std::set<const Table*>& seen);
/// Makes two aliases of a table one, where a key or the use of one of them allows it. It also
/// takes out left joins that nothing reads.
void remove_self_joins(Construct& construct);
/// Takes out the tests whose answer the templates give, and the rules whose tests always fail.
void settle_filters(Constructs& constructs);
/// The last two, in their order.
void simplify_constructs(Constructs& constructs);

/// Makes a join a semi-join where nothing else is wanted from the table than that it has a match.
void use_semi_joins(Construct& construct, const Dialect& dialect);
/// Makes each side of a join that multiplies rows distinct on the cells that it gives.
void make_sides_distinct(Construct& construct, const Dialect& dialect);
/// Reads each table once for all of its rules, with their to-one joins side by side as left joins.
/// `may_be_left_joined`, if it is set, can keep a table out of those.
void merge_scans(Constructs& constructs,
                 const std::function<bool(const Table&)>& may_be_left_joined = {});
/// Has the database hash or index a join for which it would compare every pair of rows.
void hash_joins(Construct& construct, const Dialect& dialect);
/// Lets the database skip rows that no statement wants, where SQL gives the same answer as RIF.
void push_filters(Construct& construct, const Dialect& dialect);

// These hold as far as the facts do.

/// Makes a join that only confirms an integer key a test against a set of keys. The sets for one
/// scanned table take at most `memory` bytes.
void drop_joins(Constructs& constructs, DataFacts& facts, std::size_t memory);
/// Clears `may_repeat` where keys, templates and facts prove that a statement comes only once.
void prove_distinct(Constructs& constructs, DataFacts& facts);

/// Leaves a shard its share of the statements. This alone does not keep them all.
void take_shard(Constructs& constructs, const Shard& shard);

}  // namespace rifd2rme
