// How SPARQL tests, compares and orders terms (sections 15.1, 17.2 and 17.3).
#pragma once

#include "engine/builtins/library.hpp"

namespace rifd2rme::sparql {

/// True, false, or nothing for an error.
using Truth = std::optional<bool>;

/// Calls a function or a predicate of RIF-DTB. Nothing if an argument is ill-typed.
Result call_rif(const Builtin& builtin, std::span<const Value* const> arguments);
template <typename... Values>
Result call_rif(const Builtin& builtin, const Value& first, const Values&... rest) {
  const std::initializer_list<const Value*> arguments{&first, &rest...};
  return call_rif(builtin, std::span(arguments));
}
const Builtin& rif_builtin(const std::string& iri);

bool is_number(const Value& value);
/// The effective boolean value.
Truth truth_of(const Result& value);
Truth are_equal(const Value& a, const Value& b);
/// Negative, zero or positive. Nothing if `<` does not apply to the two.
std::optional<int> compare(const Value& a, const Value& b);
/// The order of ORDER BY.
bool precedes(const Value& a, const Value& b);

}  // namespace rifd2rme::sparql
