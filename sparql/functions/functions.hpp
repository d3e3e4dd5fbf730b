// SPARQL's operators and functions (sections 17.3 to 17.5), mostly in terms of RIF's built-ins.
#pragma once

#include "algebra/expression.hpp"
#include "engine/builtins/library.hpp"

namespace rifd2rme::sparql {

/// By sign, by name in upper case, or by the IRI of a cast. Those that may do without an argument's
/// value, such as `||` and IF, have no `compute`. `is_strict` chooses how dates compare.
///
/// The planner has two of its own, which no query can name:
///
///     ONE OF(term, constant...)     sameTerm with one of the constants
///     SAME VALUE(term, constant)    one datatype and one value, or else sameTerm
const Library& functions(bool is_strict = false);

void add_string_functions(Library& library);

template <typename... Operands>
Expression call_of(std::string_view name, Operands... operands) {
  Expression call{functions().find(name)};
  (call.arguments.push_back(std::move(operands)), ...);
  return call;
}

/// An expression that is an error for every solution, as an unbound variable is.
inline Expression no_value() { return call_of("COALESCE"); }

inline bool is_no_value(const Expression& expression) {
  return expression.arguments.empty() && expression.is_call_of("COALESCE");
}

/// False if it may give another value each time.
bool is_deterministic(const Expression& expression);

}  // namespace rifd2rme::sparql
