#include "engine/builtins/exact.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "kb/number.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t max_digits = 20000;
constexpr std::size_t division_digits = 34;

mpz_class power_of_ten(std::size_t exponent) {
  mpz_class result;
  mpz_ui_pow_ui(result.get_mpz_t(), 10, exponent);
  return result;
}

std::size_t digits_in(const mpz_class& number) { return mpz_sizeinbase(number.get_mpz_t(), 10); }

/// How many digits after the point `number` gets.
std::size_t scale_of(const mpq_class& number) {
  mpz_class rest = number.get_den();
  const std::size_t twos = mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), mpz_class(2).get_mpz_t());
  const std::size_t fives =
      mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), mpz_class(5).get_mpz_t());
  if (rest == 1) return std::max(twos, fives);
  const mpz_class inverse = number.get_den() / abs(number.get_num());
  return division_digits + inverse.get_str().size() - 1;
}

template <typename Floating>
std::optional<mpq_class> exact_floating(Floating number) {
  if (!std::isfinite(number)) return std::nullopt;
  std::string numeral;
  append_as_decimal(numeral, number);
  return exact_number(numeral);
}

}  // namespace

mpq_class exact_number(std::string_view numeral) {
  const Numeral parts = parse_numeral(numeral).value();
  const mpz_class digits(
      fmt::format("{}0{}{}", parts.negative ? "-" : "", parts.whole, parts.fraction), 10);
  mpq_class number(digits, power_of_ten(parts.fraction.size()));
  number.canonicalize();
  return number;
}

std::optional<mpq_class> exact_number_of(const Value& value) {
  if (is_decimal_type(value.type())) return exact_number(value.text());
  if (value.type() == Datatype::single_precision)
    return exact_floating(parse_float(value.text()).value());
  if (value.type() == Datatype::double_precision)
    return exact_floating(parse_double(value.text()).value());
  return std::nullopt;
}

std::string exact_numeral(const mpq_class& number) {
  if (std::max(digits_in(number.get_num()), digits_in(number.get_den())) > max_digits) {
    throw Error(fmt::format("a computed number has more than {} digits", max_digits));
  }
  if (number.get_den() == 1) return number.get_num().get_str();
  const std::size_t scale = scale_of(number);
  std::string digits = rounded(abs(number) * power_of_ten(scale)).get_str();
  if (digits.size() < scale) digits.insert(0, scale - digits.size(), '0');
  digits.insert(digits.size() - scale, 1, '.');
  if (number < 0) digits.insert(0, 1, '-');
  std::string result;
  append_numeral(result, parse_numeral(digits).value());
  return result;
}

mpz_class rounded_down(const mpq_class& number) {
  mpz_class result;
  mpz_fdiv_q(result.get_mpz_t(), number.get_num_mpz_t(), number.get_den_mpz_t());
  return result;
}

mpz_class rounded_towards_zero(const mpq_class& number) {
  return number.get_num() / number.get_den();
}

mpz_class rounded(const mpq_class& number) { return rounded_down(number + mpq_class(1, 2)); }

}  // namespace rifd2rme
