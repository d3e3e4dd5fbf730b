#include "sparql/evaluation/operators.hpp"

#include <algorithm>
#include <tuple>

#include "engine/builtins/casts.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"
#include "kb/temporal.hpp"

namespace rifd2rme::sparql {
namespace {

bool is_sound(const Value& value) {
  return value.type() == Datatype::string || is_well_typed(value.text(), value.type());
}

/// The type that stands for all whose values can be compared with this one. `other` if it has none.
Datatype family_of(const Value& value) {
  const Datatype type = value.type();
  if (!is_sound(value)) return Datatype::other;
  if (is_numeric_type(type)) return Datatype::decimal;
  if (is_string_type(type)) return Datatype::string;
  if (is_duration_type(type)) return Datatype::duration;
  return type == Datatype::date_time_stamp ? Datatype::date_time : type;
}

std::optional<int> compare_numbers(const Value& a, const Value& b) {
  static const Builtin& less = rif_builtin(ns::pred("numeric-less-than"));
  static const Builtin& equal = rif_builtin(ns::pred("numeric-equal"));
  if (a.text() == "NaN" || b.text() == "NaN") return std::nullopt;
  const std::array<const Value*, 2> both{&a, &b};
  return less.holds(Arguments(both)) ? -1 : static_cast<int>(!equal.holds(Arguments(both)));
}

/// A moment with no zone is taken to be in UTC.
int compare_moments(const Value& a, const Value& b) {
  const auto instant = [](const Value& value) {
    Moment moment = parse_moment(value.text(), value.type()).value();
    moment.move_to_utc();
    return std::pair(moment.local_seconds(), moment.fraction);
  };
  const auto order = instant(a) <=> instant(b);
  return static_cast<int>(std::is_gt(order)) - static_cast<int>(std::is_lt(order));
}

/// Whether a date with a zone and one with none may be the same day (XSD 1.1, section D.2.1).
bool are_too_close(const Value& a, const Value& b) {
  constexpr std::int64_t widest_zone = std::int64_t{14} * 3600;
  Moment first = parse_moment(a.text(), Datatype::date).value();
  Moment second = parse_moment(b.text(), Datatype::date).value();
  if (first.zone.has_value() == second.zone.has_value()) return false;
  first.move_to_utc();
  second.move_to_utc();
  return std::abs(first.local_seconds() - second.local_seconds()) <= widest_zone;
}

std::optional<int> compare_within(Datatype family, const Value& a, const Value& b) {
  if (family == Datatype::decimal) return compare_numbers(a, b);
  if (family == Datatype::string) return a.text().compare(b.text());
  if (family == Datatype::boolean) return string_value(a)->compare(*string_value(b));
  return is_moment_type(family) ? std::optional(compare_moments(a, b)) : std::nullopt;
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

Truth truth_of(const Result& value) {
  if (!value) return std::nullopt;
  if (value->type() == Datatype::boolean) return value->text() == "true" || value->text() == "1";
  if (value->type() == Datatype::string) return !value->text().empty();
  if (!is_numeric_type(value->type())) return std::nullopt;
  return is_sound(*value) && truth_of(cast(*value, Datatype::boolean)).value();
}

std::optional<int> compare(const Value& a, const Value& b) {
  const Datatype family = family_of(a);
  if (family != family_of(b) || (family == Datatype::date && are_too_close(a, b)))
    return std::nullopt;
  return compare_within(family, a, b);
}

Truth are_equal(const Value& a, const Value& b) {
  if (!a.is_literal() || !b.is_literal()) return a == b;
  if (a.type() == Datatype::lang_string || b.type() == Datatype::lang_string)
    return a.type() == b.type() && a.text() == b.text() &&
           ascii_lower(a.language()) == ascii_lower(b.language());
  const Datatype first = family_of(a);
  const Datatype second = family_of(b);
  if (first == Datatype::other || second == Datatype::other)
    return a == b ? Truth(true) : std::nullopt;
  if (first != second) return false;
  if (first == Datatype::date && are_too_close(a, b)) return std::nullopt;
  const std::optional<int> order = compare_within(first, a, b);
  return order || first == Datatype::decimal ? order == 0 : same_value(a, b);
}

bool precedes(const Value& a, const Value& b) {
  const auto rank = [](const Value& value) {
    return std::tuple(value.is_literal(), value.is_iri(), family_of(value),
                      is_floating_type(value.type()) && value.text() == "NaN");
  };
  const auto first = rank(a);
  const auto second = rank(b);
  if (first != second) return first < second;
  const std::optional<int> order = compare_within(std::get<Datatype>(first), a, b);
  return order ? *order < 0 : a < b;
}

}  // namespace rifd2rme::sparql
