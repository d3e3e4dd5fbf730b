// A value as a database hands it over, and its natural RDF literal (R2RML, section 10.2).
#pragma once

#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "database/schema.hpp"

namespace rifd2rme {

struct Cell {
  enum class Storage : std::uint8_t { null, integer, real, text, blob };
  Storage storage = Storage::null;
  std::int64_t integer = 0;
  double real = 0;
  std::string_view bytes;  ///< Valid until the cursor moves.

  [[nodiscard]] bool is_null() const { return storage == Storage::null; }
};

/// Holds the literal of one cell after another, and allocates only while its buffer grows. It
/// points into itself and into the cell.
class NaturalLiteral {
 public:
  static constexpr std::size_t max_digits = 24;

  /// The cell is not NULL.
  void assign(const Cell& cell, const Column& column) {
    fits_ = true;
    if (cell.storage == Cell::Storage::integer && column.kind == SqlKind::integer) {
      set_integer(cell.integer, Datatype::integer);
    } else if (cell.storage == Cell::Storage::text && column.kind == SqlKind::character &&
               column.padded_to == 0) {
      lexical_ = cell.bytes;
      type_ = Datatype::string;
    } else {
      convert(cell, column);
    }
  }

  /// Canonical. Only a string can hold anything but plain ASCII, and it may not be UTF-8.
  [[nodiscard]] std::string_view lexical() const { return lexical_; }
  [[nodiscard]] Datatype type() const { return type_; }
  /// Whether it is an integer whose digits are here. Then `max_digits` bytes may be read from them.
  [[nodiscard]] bool holds_digits() const { return lexical_.data() == digits_.data(); }
  /// False if the value does not fit its column's type, and has kept the type that it really has.
  [[nodiscard]] bool fits() const { return fits_; }

 private:
  void set_integer(std::int64_t number, Datatype type) {
    type_ = type;
    if (static_cast<std::uint64_t>(number) >= 100'000'000 ||
        std::endian::native != std::endian::little) {
      lexical_ = {digits_.data(),
                  std::to_chars(digits_.data(), digits_.data() + max_digits, number).ptr};
      return;
    }
    const std::uint64_t digits = eight_digits(static_cast<std::uint64_t>(number));
    const auto zeros =
        static_cast<unsigned>(std::countr_zero(digits | (std::uint64_t{1} << 56U))) / 8;
    const std::uint64_t text = (digits | 0x3030'3030'3030'3030U) >> (8 * zeros);
    std::memcpy(digits_.data(), &text, sizeof text);
    lexical_ = {digits_.data(), 8 - zeros};
  }

  /// A digit in each byte, the first in the lowest. It halves all groups of digits at once, and
  /// divides by multiplying.
  static std::uint64_t eight_digits(std::uint64_t number) {
    const std::uint64_t fours = (number / 10'000) | ((number % 10'000) << 32U);
    const std::uint64_t hundreds = ((fours * 10'486) >> 20U) & 0x0000'007F'0000'007FU;
    const std::uint64_t twos = ((fours - (100 * hundreds)) << 16U) | hundreds;
    const std::uint64_t tens = ((twos * 103) >> 10U) & 0x000F'000F'000F'000FU;
    return ((twos - (10 * tens)) << 8U) | tens;
  }

  void convert(const Cell& cell, const Column& column);
  void from_integer(std::int64_t number, SqlKind kind);
  void from_real(double number, SqlKind kind);
  /// False if the text is no value of the column's type.
  bool from_text(std::string_view text, const Column& column);

  std::string_view lexical_;
  Datatype type_ = Datatype::string;
  bool fits_ = true;
  std::array<char, max_digits> digits_{};
  std::string buffer_;
};

}  // namespace rifd2rme
