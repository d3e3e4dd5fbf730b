#include "sparql/functions/temporal_functions.hpp"

#include <fmt/core.h>

#include "engine/builtins/casts.hpp"
#include "engine/builtins/exact.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/other_datatypes.hpp"
#include "kb/support/text.hpp"
#include "sparql/functions/operators.hpp"

namespace rifd2rme::sparql {
namespace {

/// RIF's function of this name, if it has one.
template <typename... Values>
Result call_if_any(const std::string& name, const Values&... arguments) {
  const Builtin* function = Library::standard().find(ns::func(name));
  return function == nullptr ? std::nullopt : call_rif(*function, arguments...);
}

std::string type_name(const Value& value) { return local_name_of(value.datatype()); }

/// A duration's months and its seconds, each as a duration of its own.
struct DurationParts {
  Value months;
  Value seconds;
  bool has_months = false;
  bool has_seconds = false;
};

std::optional<DurationParts> parts_of(const Value& value) {
  const std::optional<Duration> duration =
      is_duration_type(value.type()) ? parse_duration(value.text(), value.type()) : std::nullopt;
  if (!duration) return std::nullopt;
  return DurationParts{cast(value, Datatype::year_month_duration).value(),
                       cast(value, Datatype::day_time_duration).value(),
                       duration->months != 0 || value.type() == Datatype::year_month_duration,
                       duration->seconds != 0 || !duration->fraction.empty() ||
                           value.type() == Datatype::day_time_duration};
}

/// As one of the two types that XPath computes with. Nothing if it has both months and seconds.
Result as_one_unit(const Value& value) {
  const std::optional<DurationParts> parts = parts_of(value);
  if (!parts || (parts->has_months && parts->has_seconds)) return std::nullopt;
  return parts->has_months ? parts->months : parts->seconds;
}

Value written_as(const Moment& moment, Datatype type) {
  std::string text;
  append_moment(text, moment, type);
  return Value::literal(std::move(text), type);
}

/// `datatype` is xsd:gYear or xsd:gYearMonth.
Value year_or_month_of(const Moment& moment, const std::string& datatype) {
  std::string text = written_as(moment, Datatype::date).text();
  const std::size_t month = text.find('-', 1);
  const bool has_month = ns::xs.has("gYearMonth", datatype);
  return Value::literal(text.erase(has_month ? month + 3 : month, has_month ? 3 : 6), datatype);
}

Result shifted(const Value& moment, const Value& duration, bool is_forward) {
  const std::optional<DurationParts> parts = parts_of(duration);
  const std::optional<Moment> start = start_of(moment);
  if (!parts || !start) return std::nullopt;
  const bool is_period = is_year_or_month(moment);
  Result result = is_period ? written_as(*start, Datatype::date) : moment;
  if (result->type() == Datatype::date_time_stamp)
    result = Value::literal(result->text(), Datatype::date_time);
  for (const Value* unit : {parts->has_months ? &parts->months : nullptr,
                            parts->has_seconds ? &parts->seconds : nullptr}) {
    if (unit != nullptr && result)
      result =
          call_if_any(fmt::format("{}-{}-{}-{}", is_forward ? "add" : "subtract", type_name(*unit),
                                  is_forward ? "to" : "from", type_name(*result)),
                      *result, *unit);
  }
  return result && is_period ? year_or_month_of(start_of(*result).value(), moment.datatype())
                             : result;
}

Result difference(const Value& a, const Value& b) {
  const std::optional<Moment> first = start_of(a);
  const std::optional<Moment> second = start_of(b);
  if (!first || !second) return std::nullopt;
  if (is_year_or_month(a) && a.datatype() == b.datatype()) {
    const std::int64_t months = (12 * (first->year - second->year)) + first->month - second->month;
    std::string text;
    append_duration(text, {months < 0, std::abs(months)}, Datatype::year_month_duration);
    return Value::literal(std::move(text), Datatype::year_month_duration);
  }
  if (a.type() == Datatype::other || family_of(a.type(), false) != family_of(b.type(), false))
    return std::nullopt;
  return call_if_any("subtract-dateTimes", written_as(*first, Datatype::date_time),
                     written_as(*second, Datatype::date_time));
}

Result duration_arithmetic(char sign, const Value& a, const Value& b) {
  const Result first = as_one_unit(a);
  if (!first) return std::nullopt;
  const std::string unit = type_name(*first);
  if (is_numeric_type(b.type()))
    return sign == '+' || sign == '-'
               ? std::nullopt
               : call_if_any((sign == '*' ? "multiply-" : "divide-") + unit, *first, b);
  const Result second = as_one_unit(b);
  if (!second || sign == '*') return std::nullopt;
  if (sign == '/') return call_if_any(fmt::format("divide-{0}-by-{0}", unit), *first, *second);
  return call_if_any(fmt::format("{}-{}s", sign == '+' ? "add" : "subtract", unit), *first,
                     *second);
}

Result part_of(const Value& value, const std::string& part) {
  if (is_duration_type(value.type()))
    return call_if_any(part + (part.ends_with('s') ? "" : "s") + "-from-duration", value);
  if (!is_year_or_month(value))
    return call_if_any(
        part + "-from-" +
            (value.type() == Datatype::date_time_stamp ? "dateTime" : type_name(value)),
        value);
  const std::optional<Moment> start = start_of(value);
  const bool has_it = part == "year" || part == "timezone" ||
                      (part == "month" && ns::xs.has("gYearMonth", value.datatype()));
  return start && has_it ? call_if_any(part + "-from-date", written_as(*start, Datatype::date))
                         : std::nullopt;
}

Result cast_to_period(const Value& value, const std::string& datatype) {
  if (const std::optional<Moment> start =
          value.type() == Datatype::time ? std::nullopt : start_of(value))
    return year_or_month_of(*start, datatype);
  const bool is_valid = (value.is_string() || is_integer_type(value.type())) &&
                        check_of_xsd_datatype(datatype)(value.text());
  return is_valid ? Result(Value::literal(value.text(), datatype)) : std::nullopt;
}

}  // namespace

bool is_year_or_month(const Value& value) {
  return value.is_literal() && value.type() == Datatype::other &&
         (ns::xs.has("gYear", value.datatype()) || ns::xs.has("gYearMonth", value.datatype()));
}

std::optional<Moment> start_of(const Value& value) {
  if (is_moment_type(value.type())) return parse_moment(value.text(), value.type());
  if (!is_year_or_month(value)) return std::nullopt;
  std::string text = value.text();
  constexpr std::size_t zone_length = 6;
  const bool has_offset = text.size() > zone_length && text[text.size() - 3] == ':';
  const std::size_t end =
      text.size() - (has_offset ? zone_length : static_cast<std::size_t>(text.ends_with('Z')));
  return parse_moment(text.insert(end, ns::xs.has("gYear", value.datatype()) ? "-01-01" : "-01"),
                      Datatype::date);
}

std::int64_t seconds_in_utc(const Moment& moment) {
  return moment.local_seconds() - (std::int64_t{60} * moment.zone.value_or(0));
}

std::optional<int> compare_durations(const Value& a, const Value& b) {
  const auto length = [](const Value& value, std::int64_t days_a_month) -> mpq_class {
    const Duration duration = parse_duration(value.text(), value.type()).value();
    const mpq_class seconds =
        (mpz_class(duration.months) * days_a_month * seconds_a_day) +
        exact_number(fmt::format("{}.{}0", duration.seconds, duration.fraction));
    return duration.negative ? -seconds : seconds;
  };
  const int in_short_months = sgn(mpq_class(length(a, 28) - length(b, 28)));
  return in_short_months == sgn(mpq_class(length(a, 31) - length(b, 31)))
             ? std::optional(in_short_months)
             : std::nullopt;
}

Result temporal_arithmetic(char sign, const Value& a, const Value& b) {
  const bool is_first_duration = is_duration_type(a.type());
  const bool is_second_duration = is_duration_type(b.type());
  if (is_first_duration && (is_second_duration || is_numeric_type(b.type())))
    return duration_arithmetic(sign, a, b);
  if (sign == '*')
    return is_second_duration && is_numeric_type(a.type()) ? duration_arithmetic(sign, b, a)
                                                           : std::nullopt;
  if (sign == '+') return shifted(is_first_duration ? b : a, is_first_duration ? a : b, true);
  if (sign != '-') return std::nullopt;
  return is_second_duration ? shifted(a, b, false) : difference(a, b);
}

// They take any of the temporal types that has the part.
void add_temporal_functions(Library& library) {
  for (const char* name : {"YEAR", "MONTH", "DAY", "HOURS", "MINUTES", "SECONDS", "TIMEZONE"})
    library.function(name, 1, 1, [part = ascii_lower(name)](Arguments given) {
      return given[0].is_literal() ? part_of(given[0], part) : Result();
    });
  library.function("TZ", 1, 1, [](Arguments given) -> Result {
    const std::string& text = given[0].text();
    const std::optional<Moment> moment = start_of(given[0]);
    if (!moment) return std::nullopt;
    return Value::string(moment->zone ? text.substr(text.find_last_of("Z+-")) : "");
  });
  for (const std::string& datatype : {ns::xs("gYear"), ns::xs("gYearMonth")})
    library.function(datatype, 1, 1,
                     [datatype](Arguments given) { return cast_to_period(given[0], datatype); });
}

}  // namespace rifd2rme::sparql
