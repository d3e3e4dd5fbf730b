#include "kb/number.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// A finite number as ±d.ddd × 10^exponent, with the fewest digits that identify it.
class Scientific {
 public:
  template <typename Floating>
  explicit Scientific(Floating number) : negative(std::signbit(number)) {
    const char* end = std::to_chars(buffer_.data(), buffer_.data() + buffer_.size(),
                                    std::abs(number), std::chars_format::scientific)
                          .ptr;
    const std::string_view text(buffer_.data(), end);
    const std::size_t e = text.find('e');
    std::from_chars(&text[e + (text[e + 1] == '+' ? 2 : 1)], end, exponent);
    if (e > 1) buffer_[1] = buffer_[0];
    digits = e > 1 ? text.substr(1, e - 1) : text.substr(0, 1);
  }

  bool negative;
  std::string_view digits;
  int exponent = 0;

 private:
  std::array<char, 32> buffer_{};
};

void append_scientific(std::string& out, const Scientific& number) {
  if (number.negative) out += '-';
  out.append(number.digits.substr(0, 1)).append(".");
  out.append(number.digits.size() > 1 ? number.digits.substr(1) : "0");
  out.append("E").append(std::to_string(number.exponent));
}

void append_positional(std::string& out, const Scientific& number) {
  if (number.negative && number.digits != "0") out += '-';
  if (number.exponent < 0) {
    out.append("0.").append(static_cast<std::size_t>(-number.exponent - 1), '0');
    out.append(number.digits);
    return;
  }
  const std::size_t whole = static_cast<std::size_t>(number.exponent) + 1;
  out.append(number.digits.substr(0, whole));
  if (whole < number.digits.size()) {
    out.append(".").append(number.digits.substr(whole));
  } else {
    out.append(whole - number.digits.size(), '0');
  }
}

template <typename Floating>
void append_any_floating(std::string& out, Floating number) {
  if (std::isnan(number)) {
    out += "NaN";
  } else if (std::isinf(number)) {
    out += number < 0 ? "-INF" : "INF";
  } else {
    append_scientific(out, Scientific(number));
  }
}

/// Whether a number that is out of range is too large rather than too small.
bool overflows(const Numeral& mantissa, const Numeral& exponent) {
  if (exponent.whole.size() > 9) return !exponent.negative;
  long power = 0;
  std::from_chars(exponent.whole.data(), exponent.whole.data() + exponent.whole.size(), power);
  const long size = mantissa.whole.empty()
                        ? -static_cast<long>(mantissa.fraction.find_first_not_of('0'))
                        : static_cast<long>(mantissa.whole.size());
  return size + (exponent.negative ? -power : power) > 0;
}

template <typename Floating>
std::optional<Floating> parse_floating(std::string_view text) {
  constexpr Floating infinity = std::numeric_limits<Floating>::infinity();
  if (text == "NaN") return std::numeric_limits<Floating>::quiet_NaN();
  if (text == "INF" || text == "+INF") return infinity;
  if (text == "-INF") return -infinity;
  const std::size_t e = text.find_first_of("eE");
  const auto mantissa = parse_numeral(text.substr(0, e));
  const auto exponent = parse_numeral(e == std::string_view::npos ? "0" : text.substr(e + 1));
  if (!mantissa || !exponent || exponent->has_point) return std::nullopt;
  const bool negative = text.front() == '-';
  if (negative || text.front() == '+') text.remove_prefix(1);
  Floating number = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc()) {
    number = overflows(*mantissa, *exponent) ? infinity : 0;
  }
  return negative ? -number : number;
}

}  // namespace

std::optional<Numeral> parse_numeral(std::string_view text) {
  Numeral numeral;
  numeral.negative = text.starts_with('-');
  if (numeral.negative || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t point = text.find('.');
  numeral.has_point = point != std::string_view::npos;
  numeral.whole = text.substr(0, point);
  if (numeral.has_point) numeral.fraction = text.substr(point + 1);
  if ((numeral.whole.empty() && numeral.fraction.empty()) ||
      !std::ranges::all_of(numeral.whole, is_digit) ||
      !std::ranges::all_of(numeral.fraction, is_digit)) {
    return std::nullopt;
  }
  while (numeral.whole.starts_with('0')) numeral.whole.remove_prefix(1);
  while (numeral.fraction.ends_with('0')) numeral.fraction.remove_suffix(1);
  if (numeral.whole.empty() && numeral.fraction.empty()) numeral.negative = false;
  return numeral;
}

void append_numeral(std::string& out, const Numeral& numeral) {
  if (numeral.negative) out += '-';
  out.append(numeral.whole.empty() ? "0" : numeral.whole);
  if (!numeral.fraction.empty()) out.append(".").append(numeral.fraction);
}

int compare_numerals(const Numeral& a, const Numeral& b) {
  if (a.negative != b.negative) return a.negative ? -1 : 1;
  int order = a.whole.size() < b.whole.size() ? -1 : 1;
  if (a.whole.size() == b.whole.size()) order = a.whole.compare(b.whole);
  if (order == 0) order = a.fraction.compare(b.fraction);
  return a.negative ? -order : order;
}

bool is_floating_numeral(std::string_view text) {
  std::size_t at = 0;
  const auto take = [&](char one, char other) {
    const bool is_next = at < text.size() && (text[at] == one || text[at] == other);
    if (is_next) ++at;
    return is_next;
  };
  const auto take_digits = [&] {
    const std::size_t start = at;
    while (at < text.size() && is_digit(text[at])) ++at;
    return at != start;
  };
  take('+', '-');
  bool has_digits = take_digits();
  if (take('.', '.')) has_digits = take_digits() || has_digits;
  if (!has_digits) return text == "NaN" || text == "INF" || text == "+INF" || text == "-INF";
  if (take('e', 'E')) {
    take('+', '-');
    if (!take_digits()) return false;
  }
  return at == text.size();
}

std::optional<double> parse_double(std::string_view text) { return parse_floating<double>(text); }
std::optional<float> parse_float(std::string_view text) { return parse_floating<float>(text); }

void append_floating(std::string& out, double number) { append_any_floating(out, number); }
void append_floating(std::string& out, float number) { append_any_floating(out, number); }

void append_as_decimal(std::string& out, double number) {
  append_positional(out, Scientific(number));
}
void append_as_decimal(std::string& out, float number) {
  append_positional(out, Scientific(number));
}

}  // namespace rifd2rme
