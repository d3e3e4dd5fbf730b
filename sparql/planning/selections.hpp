// Puts FILTER and BIND as far down into a planned pattern as they can go.
#pragma once

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// With each call of constants replaced by its value.
Expression folded(Expression expression, Planning& planning);

Pattern select(Pattern planned, const Expression& test, Planning& planning);
Pattern extend(Pattern planned, const Assignment& assignment, Planning& planning);

/// Calls `visit` with each branch that the pattern is a union of, and passes over the rest.
void for_each_branch(Pattern& planned, const std::function<void(Branch&)>& visit);

}  // namespace rifd2rme::sparql
