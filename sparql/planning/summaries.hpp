// GROUP BY on a planned pattern.
//
// If there is one branch, and SQL has its keys and all its aggregates, the groups are a derived
// table. Else each branch gives *partial* groups, which are put together in memory. An aggregate
// that SQL lacks has its argument among the keys of those, and a count of the rows that agree in
// it.
#pragma once

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// The keys and the arguments of `group` are variables, and no two functions share one.
Pattern summarised(Pattern planned, op::Group group, Planning& planning);

}  // namespace rifd2rme::sparql
