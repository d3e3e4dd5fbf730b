// Plans a query: unfolds it through the source's rules, and gives the database all that it can do.
//
// It works from the leaves up. A pattern whose inputs are unions of branches becomes one itself
// where SQL gives SPARQL's answer, and else stays as an operator that runs in memory.
#pragma once

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// The plan gives solutions for the query's projected variables.
std::shared_ptr<const Plan> make_plan(const Query& query, QuadSource& source,
                                      const QueryRules& rules, Budget& budget);

}  // namespace rifd2rme::sparql
