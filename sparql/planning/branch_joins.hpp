// Joins two branches in SQL. Each function gives nothing where SQL cannot give SPARQL's answer.
#pragma once

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// False only if no solution of the one is compatible with any of the other.
bool may_be_compatible(const Bindings& some, const Bindings& others);

/// Whether to join it to so many branches in SQL would compute its subqueries too often. It is then
/// read once, and joined in memory.
bool is_too_dear_to_copy(const Branch& branch, std::size_t copies);

/// The result may be empty.
std::optional<Branch> inner_join(Branch left, Branch right, Planning& planning);

/// `tests` are those of OPTIONAL, in terms of variables.
std::optional<Branch> left_join(Branch left, Branch right, const Expressions& tests,
                                Planning& planning);

/// `kind` is `semi` or `anti`.
std::optional<Branch> semi_join(Branch left, Branch right, const Expressions& tests,
                                Join::Kind kind, Planning& planning);

/// Binds `mark` to whether there is a match.
std::optional<Branch> mark_join(Branch left, Branch right, const Expressions& tests, Variable mark,
                                Planning& planning);

/// As `semi_join`, where the conditions of `right` read the tables of `left` already.
void add_semi_join(Branch& left, Branch right, Join::Kind kind, const Planning& planning);

}  // namespace rifd2rme::sparql
