#include "algebra/functions/conversions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "engine/builtins/casts.hpp"
#include "engine/builtins/exact.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/other_datatypes.hpp"
#include "kb/support/text.hpp"
#include "kb/temporal.hpp"

namespace rifd2rme {
namespace {

using Text = std::optional<std::string>;

std::optional<bool> as_truth(const Value& value) {
  if (value.type() != Datatype::boolean && !value.is_string()) return std::nullopt;
  const std::string word = ascii_lower(trim(value.text()));
  if (word == "true" || word == "t") return true;
  return word == "false" || word == "f" ? std::optional(false) : std::nullopt;
}

/// A canonical decimal numeral.
Text as_numeral(const Value& value) {
  if (value.type() == Datatype::boolean) return string_value(value) == "true" ? "1" : "0";
  if (value.is_string()) return canonical_lexical(trim(value.text()), Datatype::decimal);
  const std::optional<mpq_class> number =
      is_numeric_type(value.type()) ? exact_number_of(value) : std::nullopt;
  return number ? Text(exact_numeral(*number)) : std::nullopt;
}

Text as_floating(const Value& value) {
  const std::string_view text = trim(value.text());
  if (text == "Infinity" || text == "-Infinity") return text == "Infinity" ? "INF" : "-INF";
  return as_numeral(value);
}

Text as_moment(const Value& value, Datatype target) {
  const std::string_view text = trim(value.text());
  std::optional<Moment> moment;
  if (target == Datatype::time) {
    moment = parse_moment(text, Datatype::time, TimeSyntax::sql);
  } else {
    moment = parse_moment(text, Datatype::date_time, TimeSyntax::sql);
    if (!moment) moment = parse_moment(text, Datatype::date, TimeSyntax::sql);
  }
  if (!moment) return std::nullopt;
  const bool is_midnight =
      moment->hour == 0 && moment->minute == 0 && moment->second == 0 && moment->fraction.empty();
  if (target == Datatype::date && !is_midnight) return std::nullopt;
  std::string result;
  append_moment(result, *moment, target);
  return result;
}

/// Small enough that no sum of an interval's parts overflows.
std::optional<std::int64_t> as_count(std::string_view digits) {
  std::int64_t count = 0;
  if (digits.starts_with('+')) digits.remove_prefix(1);
  const auto [end, fault] = std::from_chars(digits.data(), digits.data() + digits.size(), count);
  const bool is_whole = fault == std::errc() && end == digits.data() + digits.size();
  return is_whole && digits.size() <= 12 ? std::optional(count) : std::nullopt;
}

/// The seconds of `-838:59:59.5`
std::optional<mpq_class> clock_seconds(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  if (is_negative || text.starts_with('+')) text.remove_prefix(1);
  const std::vector<std::string_view> parts = split(text, ":");
  if (parts.size() != 3) return std::nullopt;
  mpq_class seconds;
  for (const std::string_view part : parts) {
    if (part.empty() || !is_digit(part.front()) || !is_valid_lexical(part, Datatype::decimal))
      return std::nullopt;
    seconds = seconds * 60 + exact_number(part);
  }
  return is_negative ? mpq_class(-seconds) : seconds;
}

struct Interval {
  std::int64_t months = 0;
  mpq_class seconds;
};

/// As PostgreSQL writes one, such as `1 year 2 mons -3 days +04:05:06`, or as MariaDB writes a
/// TIME.
std::optional<Interval> parse_interval(std::string_view text) {
  constexpr std::size_t max_words = 7;
  std::vector<std::string_view> words = split(trim(text), " ");
  if (words.empty() || words.size() > max_words) return std::nullopt;
  Interval interval;
  if (words.size() % 2 == 1) {
    const std::optional<mpq_class> clock = clock_seconds(words.back());
    if (!clock) return std::nullopt;
    interval.seconds = *clock;
    words.pop_back();
  }
  for (std::size_t i = 0; i < words.size(); i += 2) {
    const std::optional<std::int64_t> count = as_count(words[i]);
    std::string_view unit = words[i + 1];
    if (unit.ends_with('s')) unit.remove_suffix(1);
    if (!count || (unit != "year" && unit != "mon" && unit != "day")) return std::nullopt;
    if (unit == "year") interval.months += *count * 12;
    if (unit == "mon") interval.months += *count;
    if (unit == "day") interval.seconds += mpz_class(*count * seconds_a_day);
  }
  return interval;
}

/// A duration has one sign for both its months and its seconds.
Text as_duration(const Value& value, Datatype target) {
  const std::optional<Interval> interval = parse_interval(value.text());
  if (!interval) return std::nullopt;
  const auto& [months, seconds] = *interval;
  if (months * sgn(seconds) < 0) return std::nullopt;
  const std::string written = fmt::format("{}P{}MT{}S", months < 0 || seconds < 0 ? "-" : "",
                                          std::abs(months), exact_numeral(abs(seconds)));
  const Value duration = Value::literal(written, Datatype::duration);
  const Result narrowed =
      is_valid_lexical(written, Datatype::duration) ? cast(duration, target) : std::nullopt;
  return narrowed && same_value(*narrowed, duration) ? Text(narrowed->text()) : std::nullopt;
}

Text as_part_of_date(const Value& value, const std::string& datatype) {
  const Text numeral = value.type() == Datatype::boolean ? std::nullopt : as_numeral(value);
  const std::optional<std::int64_t> number = numeral ? as_count(*numeral) : std::nullopt;
  if (!number) return std::nullopt;
  if (datatype == ns::xs("gYear"))
    return fmt::format("{}{:04}", *number < 0 ? "-" : "", std::abs(*number));
  if (datatype == ns::xs("gMonth")) return fmt::format("--{:02}", *number);
  return datatype == ns::xs("gDay") ? Text(fmt::format("---{:02}", *number)) : std::nullopt;
}

}  // namespace

std::optional<std::string> convert_without_loss(const Value& value, const std::string& datatype) {
  if (!value.is_literal()) return std::nullopt;
  const Datatype target = datatype_from_iri(datatype);
  if (is_decimal_type(target)) return as_numeral(value);
  if (is_floating_type(target)) return as_floating(value);
  if (is_moment_type(target)) return as_moment(value, target);
  if (is_duration_type(target)) return as_duration(value, target);
  if (target == Datatype::boolean) {
    if (const std::optional<bool> truth = as_truth(value)) return *truth ? "true" : "false";
    return as_numeral(value);
  }
  if (target == Datatype::base64_binary && value.type() == Datatype::hex_binary)
    return encode_binary(decode_binary(value.text(), value.type()), target);
  // PostGIS keeps longitude first, as GeoSPARQL's default system does.
  constexpr std::string_view default_system = "SRID=4326;";
  if (datatype == wkt_literal_iri && value.text().starts_with(default_system))
    return value.text().substr(default_system.size());
  return as_part_of_date(value, datatype);
}

std::string conversion_in_sql(const std::string& column, const std::string& datatype) {
  const Datatype target = datatype_from_iri(datatype);
  const auto cast_as = [&](std::string_view type) {
    return fmt::format("CAST({} AS {})", column, type);
  };
  const auto with_function = [&](std::string_view type, std::string_view function) {
    return fmt::format("{}, or in SQLite {}({})", cast_as(type), function, column);
  };
  if (is_integer_type(target)) return cast_as("INTEGER");
  if (target == Datatype::decimal) return cast_as("DECIMAL(20, 6)");
  if (is_floating_type(target)) return cast_as("FLOAT");
  if (target == Datatype::boolean) return fmt::format("CAST({} = ... AS INTEGER)", column);
  if (target == Datatype::date) return with_function("DATE", "date");
  if (target == Datatype::time) return with_function("TIME", "time");
  if (is_moment_type(target)) return with_function("TIMESTAMP", "datetime");
  if (is_duration_type(target)) return cast_as("INTERVAL");
  if (datatype == ns::xs("gYear"))
    return fmt::format("CAST(EXTRACT(YEAR FROM {}) AS INTEGER)", column);
  if (datatype == wkt_literal_iri) return fmt::format("ST_AsText(ST_Transform({}, 4326))", column);
  return cast_as("...");
}

}  // namespace rifd2rme
