// Turns the equality of two terms into a condition that the database can join on.
#pragma once

#include "algebra/expression.hpp"
#include "mapper/lowering/name_resolver.hpp"

namespace rifd2rme {

/// That the two have the same lexical form. Nothing if the database cannot compute one of them.
std::optional<Expression> equality_in_sql(const Expression& child, const Expression& parent,
                                          const NameResolver& names);

}  // namespace rifd2rme
