#include "sparql/functions/operators.hpp"

#include <algorithm>
#include <tuple>

#include "engine/builtins/casts.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/number.hpp"
#include "kb/support/text.hpp"
#include "kb/temporal.hpp"
#include "sparql/functions/temporal_functions.hpp"

namespace rifd2rme::sparql {
namespace {

bool is_sound(const Value& value) {
  return value.type() == Datatype::string || is_well_typed(value.text(), value.type());
}

int sign_of(std::strong_ordering order) {
  return static_cast<int>(std::is_gt(order)) - static_cast<int>(std::is_lt(order));
}

std::optional<int> compare_numbers(const Value& a, const Value& b) {
  static const Builtin& less = rif_builtin(ns::pred("numeric-less-than"));
  static const Builtin& equal = rif_builtin(ns::pred("numeric-equal"));
  if (const auto first = plain_integer(a), second = plain_integer(b); first && second)
    return sign_of(*first <=> *second);
  if (!is_sound(a) || !is_sound(b) || a.text() == "NaN" || b.text() == "NaN") return std::nullopt;
  if (is_decimal_type(a.type()) && is_decimal_type(b.type()))
    return compare_numerals(parse_numeral(a.text()).value(), parse_numeral(b.text()).value());
  const std::array<const Value*, 2> both{&a, &b};
  return less.holds(Arguments(both)) ? -1 : static_cast<int>(!equal.holds(Arguments(both)));
}

std::optional<int> compare_moments(const Value& a, const Value& b, bool is_strict) {
  constexpr std::int64_t widest_zone = std::int64_t{14} * 3600;
  const std::optional<Moment> first = start_of(a);
  const std::optional<Moment> second = start_of(b);
  if (!first || !second) return std::nullopt;
  const std::int64_t gap = seconds_in_utc(*first) - seconds_in_utc(*second);
  // XSD 1.1, section D.2.1.
  if (is_strict && a.type() == Datatype::date &&
      first->zone.has_value() != second->zone.has_value() && std::abs(gap) <= widest_zone)
    return std::nullopt;
  return sign_of(gap != 0 ? gap <=> 0 : first->fraction <=> second->fraction);
}

/// Whether the two are valid, and their types have values in common.
bool are_of_one_family(const Value& a, const Value& b, bool is_strict) {
  if (!a.is_literal() || !b.is_literal()) return false;
  if (a.type() == Datatype::other) return is_year_or_month(a) && a.datatype() == b.datatype();
  return family_of(a.type(), is_strict) == family_of(b.type(), is_strict);
}

}  // namespace

const Builtin& rif_builtin(const std::string& iri) { return Library::standard().all().at(iri); }

Result call_rif(const Builtin& builtin, std::span<const Value* const> arguments) {
  if (!std::ranges::all_of(arguments, [](const Value* value) { return is_sound(*value); }))
    return std::nullopt;
  return builtin.role == Builtin::Role::predicate
             ? Value::boolean(builtin.holds(Arguments(arguments)))
             : builtin.compute(Arguments(arguments));
}

bool is_number(const Value& value) { return is_numeric_type(value.type()) && is_sound(value); }

Truth truth_of(const Value& value) {
  if (value.type() == Datatype::boolean) return value.text() == "true" || value.text() == "1";
  if (value.type() == Datatype::string) return !value.text().empty();
  if (!is_numeric_type(value.type())) return std::nullopt;
  return is_sound(value) && cast(value, Datatype::boolean).value().text() == "true";
}

Datatype family_of(Datatype type, bool is_strict) {
  if (is_numeric_type(type)) return Datatype::decimal;
  if (is_string_type(type)) return Datatype::string;
  if (is_duration_type(type)) return Datatype::duration;
  return type == Datatype::date_time_stamp || (type == Datatype::date && !is_strict)
             ? Datatype::date_time
             : type;
}

std::optional<int> compare(const Value& a, const Value& b, bool is_strict) {
  if (!are_of_one_family(a, b, is_strict)) return std::nullopt;
  const Datatype family = family_of(a.type(), is_strict);
  if (family == Datatype::decimal) return compare_numbers(a, b);
  if (is_moment_type(family) || family == Datatype::other) return compare_moments(a, b, is_strict);
  if (!is_sound(a) || !is_sound(b)) return std::nullopt;
  if (family == Datatype::string) return a.text().compare(b.text());
  if (family == Datatype::boolean) return sign_of(truth_of(a) <=> truth_of(b));
  return family == Datatype::duration ? compare_durations(a, b) : std::nullopt;
}

Truth are_equal(const Value& a, const Value& b, bool is_strict) {
  if (!a.is_literal() || !b.is_literal()) return a == b;
  if (a.type() == Datatype::lang_string || b.type() == Datatype::lang_string)
    return a.type() == b.type() && a.text() == b.text() &&
           ascii_lower(a.language()) == ascii_lower(b.language());
  if (const std::optional<int> order = compare(a, b, is_strict)) return order == 0;

  const auto is_known = [](const Value& value) {
    return value.type() == Datatype::other ? start_of(value).has_value() : is_sound(value);
  };
  if (!is_known(a) || !is_known(b)) return a == b ? Truth(true) : std::nullopt;
  if (!are_of_one_family(a, b, is_strict) || is_numeric_type(a.type())) return false;
  return a.type() == Datatype::date ? std::nullopt : Truth(same_value(a, b));
}

bool matches_by_value(const Value& a, const Value& b) {
  if (a == b) return true;
  if (!a.is_literal() || !b.is_literal() || a.type() != b.type() || has_one_spelling(a))
    return false;
  return are_equal(a, b, false) == true;
}

bool has_one_spelling(const Value& term) {
  const Datatype type = term.type();
  return is_string_type(type) || type == Datatype::other || type == Datatype::any_uri ||
         type == Datatype::xml_literal || (type != Datatype::lang_string && !is_sound(term));
}

}  // namespace rifd2rme::sparql
