// The lexical and canonical forms of numbers (XSD 1.1 Part 2, sections 3.3.3 to 3.3.5).
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace rifd2rme {

/// A decimal numeral without its leading and trailing zeros. The views are into the parsed text.
struct Numeral {
  bool negative = false;
  std::string_view whole;
  std::string_view fraction;
  bool has_point = false;
};

std::optional<Numeral> parse_numeral(std::string_view text);
/// `-12.5`, `3`, `0`
void append_numeral(std::string& out, const Numeral& numeral);
/// Negative, zero or positive as `a` is less than, equal to or greater than `b`.
int compare_numerals(const Numeral& a, const Numeral& b);

/// Whether `parse_double` would take it. This is quicker.
bool is_floating_numeral(std::string_view text);
std::optional<double> parse_double(std::string_view text);
std::optional<float> parse_float(std::string_view text);
/// `8.025E1`, with the fewest digits that read back as the same number.
void append_floating(std::string& out, double number);
void append_floating(std::string& out, float number);
/// The same digits with no exponent: `80.25`. The number is finite.
void append_as_decimal(std::string& out, double number);
void append_as_decimal(std::string& out, float number);

}  // namespace rifd2rme
