#include "kb/date_pattern.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "kb/lexical.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

class DatePatternReader {
 public:
  explicit DatePatternReader(std::string_view text) : rest_(text) {}

  bool read(std::string_view pattern) {
    bool fits = true;
    bool is_quoted = false;
    for (std::size_t at = 0; at < pattern.size();) {
      const char letter = pattern[at];
      const bool is_field = !is_quoted && is_letter(letter) && letter != 'T';
      const std::size_t width =
          is_field ? std::min(pattern.find_first_not_of(letter, at), pattern.size()) - at : 1;
      if (letter == '\'') {
        is_quoted = !is_quoted;
      } else {
        fits =
            (is_field ? take_field(letter, width, pattern) : take(pattern.substr(at, 1))) && fits;
      }
      at += width;
    }
    return fits && rest_.empty();
  }

  [[nodiscard]] std::string lexical_form(Datatype type) const {
    const std::string date = fmt::format("{:0>4}-{:0>2}-{:0>2}", year_, month_, day_);
    const std::string time = fmt::format("{:0>2}:{:0>2}:{:0>2}{}{}", hour_, minute_, second_,
                                         fraction_.empty() ? "" : ".", fraction_);
    if (type == Datatype::date) return date + zone_;
    return (type == Datatype::time ? time : date + 'T' + time) + zone_;
  }

 private:
  bool take(std::string_view text) {
    if (ascii_lower(rest_.substr(0, text.size())) != ascii_lower(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }

  bool take_digits(std::size_t min, std::size_t max, std::string& digits) {
    digits.clear();
    for (; digits.size() < max && !rest_.empty() && is_digit(rest_.front()); rest_.remove_prefix(1))
      digits += rest_.front();
    return digits.size() >= min;
  }

  bool take_month_name(bool is_short) {
    constexpr std::array<std::string_view, 12> names{
        "January", "February", "March",     "April",   "May",      "June",
        "July",    "August",   "September", "October", "November", "December"};
    for (std::size_t i = 0; i < names.size(); ++i) {
      month_ = std::to_string(i + 1);
      if (take(is_short ? names.at(i).substr(0, 3) : names.at(i))) return true;
    }
    return false;
  }

  bool take_zone() {
    zone_ = "Z";
    if (take("Z")) return true;
    const std::string_view sign = rest_.substr(0, 1);
    std::string hours;
    std::string minutes;
    if (!(take("+") || take("-")) || !take_digits(2, 2, hours)) return false;
    const bool has_minutes = take(":") ? take_digits(2, 2, minutes) : take_digits(0, 2, minutes);
    zone_ = fmt::format("{}{}:{}", sign, hours, minutes.empty() ? "00" : minutes);
    return has_minutes;
  }

  bool take_field(char letter, std::size_t width, std::string_view pattern) {
    switch (letter) {
      case 'M': return width > 2 ? take_month_name(width == 3) : take_digits(width, 2, month_);
      case 'd': return take_digits(width, 2, day_);
      case 'H': return take_digits(width, 2, hour_);
      case 'm': return take_digits(width, 2, minute_);
      case 's': return take_digits(width, 2, second_);
      case 'S': return take_digits(1, width, fraction_);
      case 'X':
      case 'x':
      case 'Z': return take_zone();
      default:
        if (letter == 'y' && width != 2) return take_digits(4, 4, year_);
        throw Error(
            fmt::format("the date pattern {} has {}, which is not read", quote_briefly(pattern),
                        std::string(width, letter)),
            "a pattern has yyyy, M, d, H, m, s, S and X; two digits do not tell a year's century");
    }
  }

  std::string_view rest_;
  std::string year_;
  std::string month_;
  std::string day_;
  std::string hour_;
  std::string minute_;
  std::string second_;
  std::string fraction_;
  std::string zone_;
};

}  // namespace

std::optional<std::string> read_by_date_pattern(std::string_view text, std::string_view pattern,
                                                Datatype type) {
  DatePatternReader reader(text);
  if (!reader.read(pattern) ||
      (type != Datatype::time && pattern.find('y') == std::string_view::npos))
    return std::nullopt;
  return canonical_lexical(reader.lexical_form(type), type);
}

}  // namespace rifd2rme
