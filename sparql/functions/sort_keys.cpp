#include "sparql/functions/sort_keys.hpp"

#include <cmath>

#include "kb/lexical.hpp"
#include "kb/number.hpp"
#include "sparql/functions/operators.hpp"
#include "sparql/functions/temporal_functions.hpp"

namespace rifd2rme::sparql {
namespace {

enum Rank : std::uint8_t { unbound_rank, blank_rank, iri_rank, number_rank, first_family_rank };

/// Among numbers.
enum Magnitude : std::uint8_t { least, negative, zero, positive, greatest, not_a_number };

void invert_from(std::string& out, std::size_t start) {
  for (char& byte : std::span(out).subspan(start)) byte = static_cast<char>(~byte);
}

void append_integer(std::string& out, std::int64_t number) {
  const std::uint64_t bits = static_cast<std::uint64_t>(number) ^ (std::uint64_t{1} << 63U);
  for (std::size_t byte = sizeof bits; byte-- > 0;) out += static_cast<char>(bits >> (8 * byte));
}

void append_text(std::string& out, std::string_view text) {
  for (std::size_t nul = 0; (nul = text.find('\0')) != std::string_view::npos;
       text.remove_prefix(nul + 1))
    out.append(text.substr(0, nul + 1)) += '\1';
  out.append(text).append(2, '\0');
}

/// The sign, the place of the first digit, and the digits.
void append_numeral_key(std::string& out, const Numeral& numeral) {
  if (numeral.whole.empty() && numeral.fraction.empty()) {
    out += static_cast<char>(zero);
    return;
  }
  out += static_cast<char>(numeral.negative ? negative : positive);
  const std::size_t start = out.size();
  append_integer(out, std::ssize(numeral.whole));
  out.append(numeral.whole).append(numeral.fraction) += '\0';
  if (numeral.negative) invert_from(out, start);
}

/// False if it is no valid number.
bool append_number(std::string& out, const Value& term) {
  if (!plain_integer(term) && !is_number(term)) return false;
  out += static_cast<char>(number_rank);
  if (is_decimal_type(term.type())) {
    append_numeral_key(out, parse_numeral(term.text()).value());
    return true;
  }
  const double number = term.type() == Datatype::single_precision
                            ? static_cast<double>(parse_float(term.text()).value())
                            : parse_double(term.text()).value();
  if (!std::isfinite(number)) {
    out += static_cast<char>(std::isnan(number) ? not_a_number : (number < 0 ? least : greatest));
    return true;
  }
  std::string digits;
  append_as_decimal(digits, number);
  append_numeral_key(out, parse_numeral(digits).value());
  return true;
}

/// False unless it is a valid moment, duration or truth value.
bool append_other_value(std::string& out, const Value& term) {
  constexpr std::int64_t seconds_a_month = 2'629'746;
  const auto rank = static_cast<char>(sort_rank_of(term.type()));
  if (const std::optional<Moment> moment = start_of(term)) {
    append_integer(out += rank, seconds_in_utc(*moment));
    append_text(out, moment->fraction);
  } else if (const auto duration = is_duration_type(term.type())
                                       ? parse_duration(term.text(), term.type())
                                       : std::nullopt) {
    (out += rank) += static_cast<char>(duration->negative ? negative : positive);
    const std::size_t start = out.size();
    append_integer(out,
                   (std::min(duration->months, INT64_MAX / seconds_a_month / 2) * seconds_a_month) +
                       std::min(duration->seconds, INT64_MAX / 2));
    append_text(out, duration->fraction);
    if (duration->negative) invert_from(out, start);
  } else if (term.type() == Datatype::boolean && is_valid_lexical(term.text(), term.type())) {
    (out += rank) += static_cast<char>(truth_of(term) == true);
  } else {
    return false;
  }
  return true;
}

void append_ascending_key(std::string& out, const Value& term) {
  if (is_numeric_type(term.type())
          ? append_number(out, term)
          : term.is_literal() && !term.is_string() && append_other_value(out, term))
    return;
  const bool is_text = term.is_string() || term.type() == Datatype::lang_string;
  const unsigned literal_rank =
      is_text ? sort_rank_of(term.type()) : sort_rank_of(Datatype::other) + 1;
  out += static_cast<char>(term.is_literal() ? literal_rank
                                             : unsigned{term.is_iri() ? iri_rank : blank_rank});
  append_text(out, term.text());
  if (!term.is_iri() && !term.is_string())
    append_text(out, is_text || term.is_local() ? term.scope() : term.datatype());
}

}  // namespace

unsigned sort_rank_of(Datatype type) {
  return is_numeric_type(type) ? unsigned{number_rank}
                               : first_family_rank + static_cast<unsigned>(family_of(type, false));
}

void append_sort_key(std::string& out, const Value* term, bool is_descending) {
  const std::size_t start = out.size();
  if (term == nullptr) out += static_cast<char>(unbound_rank);
  if (term != nullptr) append_ascending_key(out, *term);
  if (is_descending) invert_from(out, start);
}

}  // namespace rifd2rme::sparql
