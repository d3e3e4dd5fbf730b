// A value as a database hands it over, and its natural RDF literal (R2RML, section 10.2).
#pragma once

#include <array>
#include <charconv>
#include <cstdint>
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
  /// False if the value does not fit its column's type, and has kept the type that it really has.
  [[nodiscard]] bool fits() const { return fits_; }

 private:
  void set_integer(std::int64_t number, Datatype type) {
    lexical_ = {digits_.data(),
                std::to_chars(digits_.data(), digits_.data() + digits_.size(), number).ptr};
    type_ = type;
  }
  void convert(const Cell& cell, const Column& column);
  void from_integer(std::int64_t number, SqlKind kind);
  void from_real(double number, SqlKind kind);
  /// False if the text is no value of the column's type.
  bool from_text(std::string_view text, const Column& column);

  std::string_view lexical_;
  Datatype type_ = Datatype::string;
  bool fits_ = true;
  std::array<char, 24> digits_{};
  std::string buffer_;
};

}  // namespace rifd2rme
