// How SPARQL tests and compares terms (sections 17.2 and 17.3).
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
Truth truth_of(const Value& value);
/// The number, if it is an xsd:integer that fits.
inline std::optional<std::int64_t> plain_integer(const Value& value) {
  return value.type() == Datatype::integer ? value.small_integer() : std::nullopt;
}

/// The type that stands for all whose values can be compared with those of this one. Unless
/// `is_strict`, a date is the dateTime of its midnight.
Datatype family_of(Datatype type, bool is_strict);

// A moment with no zone is taken to be in UTC, as XPath does. If `is_strict`, a date with no zone
// cannot be compared with one that has a zone and may be the same day.

Truth are_equal(const Value& a, const Value& b, bool is_strict);

/// Negative, zero or positive. Nothing if `<` does not apply to the two.
std::optional<int> compare(const Value& a, const Value& b, bool is_strict);

/// Whether they are one term, or have one datatype and one value. The case of a language's tag does
/// not count.
bool matches_by_value(const Value& a, const Value& b);

/// Whether `matches_by_value` holds with no other term than itself.
bool has_one_spelling(const Value& term);

}  // namespace rifd2rme::sparql
