// The lexical and canonical forms of dates, times and durations (XSD 1.1 Part 2).
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "kb/datatype.hpp"

namespace rifd2rme {

inline constexpr std::int64_t seconds_a_day = 86400;

/// A date, a time or both. A time alone lies on 1972-12-31, as in XPath.
struct Moment {
  std::int64_t year = 1972;
  int month = 12;
  int day = 31;
  int hour = 0;
  int minute = 0;
  int second = 0;
  std::string_view fraction;  ///< Digits after the point, with no trailing zero.
  std::optional<int> zone;    ///< Minutes east of UTC.

  /// Whole seconds since 1970-01-01T00:00:00 on the moment's own clock.
  [[nodiscard]] std::int64_t local_seconds() const;
  void set_local_seconds(std::int64_t seconds);
  /// Moves to the same instant in UTC, if there is a zone.
  void move_to_utc();
};

/// SQL also writes a space for `T`, a time with no seconds, and a zone as `+02`.
enum class TimeSyntax : std::uint8_t { xsd, sql };

std::optional<Moment> parse_moment(std::string_view text, Datatype type,
                                   TimeSyntax syntax = TimeSyntax::xsd);
void append_moment(std::string& out, const Moment& moment, Datatype type);
int days_in_month(std::int64_t year, int month);

struct Duration {
  bool negative = false;
  std::int64_t months = 0;
  std::int64_t seconds = 0;
  std::string_view fraction;
};

std::optional<Duration> parse_duration(std::string_view text, Datatype type);
void append_duration(std::string& out, const Duration& duration, Datatype type);

}  // namespace rifd2rme
