#include "kb/temporal.hpp"

#include <array>
#include <charconv>
#include <chrono>
#include <cstdlib>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

// The calendar repeats every 400 years, which carries <chrono> past its own range of years.
constexpr std::int64_t years_an_era = 400;
constexpr std::int64_t days_an_era = 146097;

std::int64_t floor_divide(std::int64_t a, std::int64_t b) { return (a / b) - (a % b < 0 ? 1 : 0); }

std::chrono::year_month month_in_era(std::int64_t year, int month) {
  return std::chrono::year(static_cast<int>(year % years_an_era)) / month;
}

class TimeText {
 public:
  explicit TimeText(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }

  bool take(char c) {
    if (!rest_.starts_with(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::string_view digits() {
    std::size_t length = 0;
    while (length < rest_.size() && is_digit(rest_[length])) ++length;
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return taken;
  }

  bool two_digits(int& number, int least, int greatest) {
    if (rest_.size() < 2 || !is_digit(rest_[0]) || !is_digit(rest_[1])) return false;
    number = (rest_[0] - '0') * 10 + (rest_[1] - '0');
    rest_.remove_prefix(2);
    return number >= least && number <= greatest;
  }

  /// An optional point with digits after it.
  bool fraction(std::string_view& result) {
    if (!take('.')) return true;
    result = digits();
    if (result.empty()) return false;
    while (result.ends_with('0')) result.remove_suffix(1);
    return true;
  }

 private:
  std::string_view rest_;
};

bool read_whole(std::string_view digits, std::int64_t& number) {
  return std::from_chars(digits.data(), digits.data() + digits.size(), number).ec == std::errc();
}

bool read_date(TimeText& text, Moment& moment) {
  const bool negative = text.take('-');
  const std::string_view year = text.digits();
  if (year.size() < 4 || year.size() > 9 || (year.size() > 4 && year[0] == '0')) return false;
  read_whole(year, moment.year);
  if (negative) moment.year = -moment.year;
  return text.take('-') && text.two_digits(moment.month, 1, 12) && text.take('-') &&
         text.two_digits(moment.day, 1, 31) &&
         (moment.day <= 28 || moment.day <= days_in_month(moment.year, moment.month));
}

bool read_time(TimeText& text, Moment& moment, TimeSyntax syntax) {
  if (!text.two_digits(moment.hour, 0, syntax == TimeSyntax::xsd ? 24 : 23) || !text.take(':') ||
      !text.two_digits(moment.minute, 0, 59)) {
    return false;
  }
  if (!text.take(':')) return syntax == TimeSyntax::sql;
  return text.two_digits(moment.second, 0, 59) && text.fraction(moment.fraction) &&
         (moment.hour < 24 || (moment.minute + moment.second == 0 && moment.fraction.empty()));
}

bool read_zone(TimeText& text, Moment& moment, TimeSyntax syntax) {
  if (text.done()) return true;
  if (text.take('Z')) {
    moment.zone = 0;
    return text.done();
  }
  const bool west = text.take('-');
  int hours = 0;
  int minutes = 0;
  if ((!west && !text.take('+')) || !text.two_digits(hours, 0, 14)) return false;
  if (syntax == TimeSyntax::xsd || !text.done()) {
    if (!text.take(':') || !text.two_digits(minutes, 0, hours == 14 ? 0 : 59)) return false;
  }
  moment.zone = (hours * 60 + minutes) * (west ? -1 : 1);
  return text.done();
}

void append_two_digits(std::string& out, std::string_view before, int number) {
  out += before;
  out += static_cast<char>('0' + (number / 10));
  out += static_cast<char>('0' + (number % 10));
}

struct DurationUnit {
  char letter;
  std::int64_t size;
  std::int64_t Duration::* total;
};
constexpr std::array<DurationUnit, 6> duration_units{{{'Y', 12, &Duration::months},
                                                      {'M', 1, &Duration::months},
                                                      {'D', seconds_a_day, &Duration::seconds},
                                                      {'H', 3600, &Duration::seconds},
                                                      {'M', 60, &Duration::seconds},
                                                      {'S', 1, &Duration::seconds}}};
constexpr std::size_t days_unit = 2;
constexpr std::size_t hours_unit = 3;

/// Reads the units from `first` up to `end`. Gives how many were there, or -1 for a fault.
int read_units(TimeText& text, Duration& duration, std::size_t first, std::size_t end) {
  int found = 0;
  for (std::size_t i = first; i < end; ++i) {
    const DurationUnit& unit = duration_units.at(i);
    TimeText ahead = text;
    std::string_view fraction;
    const std::string_view digits = ahead.digits();
    if (digits.empty() || (unit.letter == 'S' && !ahead.fraction(fraction)) ||
        !ahead.take(unit.letter)) {
      continue;
    }
    std::int64_t amount = 0;
    if (!read_whole(digits, amount) || __builtin_mul_overflow(amount, unit.size, &amount) ||
        __builtin_add_overflow(duration.*unit.total, amount, &(duration.*unit.total))) {
      return -1;
    }
    duration.fraction = fraction;
    text = ahead;
    ++found;
  }
  return found;
}

}  // namespace

int days_in_month(std::int64_t year, int month) {
  const auto last = (month_in_era(year, month) / std::chrono::last).day();
  return static_cast<int>(static_cast<unsigned>(last));
}

std::int64_t Moment::local_seconds() const {
  const std::chrono::sys_days in_era = month_in_era(year, month) / day;
  const std::int64_t days = in_era.time_since_epoch().count() + (year / years_an_era * days_an_era);
  return (days * seconds_a_day) + (hour * 3600L) + (minute * 60L) + second;
}

void Moment::set_local_seconds(std::int64_t seconds) {
  const std::int64_t days = floor_divide(seconds, seconds_a_day);
  const std::chrono::year_month_day date{
      std::chrono::sys_days(std::chrono::days(days % days_an_era))};
  year = static_cast<int>(date.year()) + (days / days_an_era * years_an_era);
  month = static_cast<int>(static_cast<unsigned>(date.month()));
  day = static_cast<int>(static_cast<unsigned>(date.day()));
  const auto clock = static_cast<int>(seconds - (days * seconds_a_day));
  hour = clock / 3600;
  minute = clock / 60 % 60;
  second = clock % 60;
}

void Moment::move_to_utc() {
  if (!zone || *zone == 0) return;
  set_local_seconds(local_seconds() - (*zone * 60L));
  zone = 0;
}

std::optional<Moment> parse_moment(std::string_view text, Datatype type, TimeSyntax syntax) {
  TimeText rest(text);
  Moment moment;
  if (type != Datatype::time && !read_date(rest, moment)) return std::nullopt;
  if (type != Datatype::date) {
    const bool separated =
        type == Datatype::time || rest.take('T') || (syntax == TimeSyntax::sql && rest.take(' '));
    if (!separated || !read_time(rest, moment, syntax)) return std::nullopt;
  }
  if (!read_zone(rest, moment, syntax)) return std::nullopt;
  if (type == Datatype::date_time_stamp && !moment.zone) return std::nullopt;
  if (moment.hour == 24) {
    moment.set_local_seconds(moment.local_seconds() - (type == Datatype::time ? seconds_a_day : 0));
  }
  return moment;
}

void append_moment(std::string& out, const Moment& moment, Datatype type) {
  if (type != Datatype::time) {
    if (moment.year < 0) out += '-';
    const std::string year = std::to_string(std::abs(moment.year));
    out.append(year.size() < 4 ? 4 - year.size() : 0, '0').append(year);
    append_two_digits(out, "-", moment.month);
    append_two_digits(out, "-", moment.day);
  }
  if (type != Datatype::date) {
    append_two_digits(out, type == Datatype::time ? "" : "T", moment.hour);
    append_two_digits(out, ":", moment.minute);
    append_two_digits(out, ":", moment.second);
    if (!moment.fraction.empty()) out.append(".").append(moment.fraction);
  }
  if (moment.zone == 0) {
    out += 'Z';
  } else if (moment.zone) {
    append_two_digits(out, *moment.zone < 0 ? "-" : "+", std::abs(*moment.zone) / 60);
    append_two_digits(out, ":", std::abs(*moment.zone) % 60);
  }
}

std::optional<Duration> parse_duration(std::string_view text, Datatype type) {
  TimeText rest(text);
  Duration duration;
  duration.negative = rest.take('-');
  if (!rest.take('P')) return std::nullopt;
  const bool months_only = type == Datatype::year_month_duration;
  int found = read_units(rest, duration, type == Datatype::day_time_duration ? days_unit : 0,
                         months_only ? days_unit : hours_unit);
  if (found >= 0 && !months_only && rest.take('T')) {
    found = read_units(rest, duration, hours_unit, duration_units.size());
  }
  if (found <= 0 || !rest.done()) return std::nullopt;
  if (duration.months == 0 && duration.seconds == 0 && duration.fraction.empty()) {
    duration.negative = false;
  }
  return duration;
}

void append_duration(std::string& out, const Duration& duration, Datatype type) {
  out += duration.negative ? "-P" : "P";
  Duration left = duration;
  for (std::size_t i = 0; i < duration_units.size(); ++i) {
    const DurationUnit& unit = duration_units.at(i);
    if (i == hours_unit && (left.seconds != 0 || !left.fraction.empty())) out += 'T';
    const std::int64_t amount = left.*unit.total / unit.size;
    left.*unit.total %= unit.size;
    const bool has_fraction = unit.letter == 'S' && !left.fraction.empty();
    if (amount == 0 && !has_fraction) continue;
    out += std::to_string(amount);
    if (has_fraction) out.append(".").append(left.fraction);
    out += unit.letter;
  }
  if (out.back() == 'P') out += type == Datatype::year_month_duration ? "0M" : "T0S";
}

}  // namespace rifd2rme
