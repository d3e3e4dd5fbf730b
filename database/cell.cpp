#include "database/cell.hpp"

#include <cmath>

#include "kb/number.hpp"
#include "kb/support/text.hpp"
#include "kb/temporal.hpp"

namespace rifd2rme {
namespace {

bool append_moment_text(std::string& out, std::string_view text, Datatype type) {
  std::optional<Moment> moment = parse_moment(text, type, TimeSyntax::sql);
  if (!moment) return false;
  if (type != Datatype::date) moment->move_to_utc();
  append_moment(out, *moment, type);
  return true;
}

bool append_boolean_text(std::string& out, std::string_view text) {
  if (text.size() > 5) return false;
  const std::string word = ascii_lower(text);
  const bool truth = word == "true" || word == "1";
  out = truth ? "true" : "false";
  return truth || word == "false" || word == "0";
}

}  // namespace

void NaturalLiteral::convert(const Cell& cell, const Column& column) {
  buffer_.clear();
  type_ = natural_datatype(column.kind);
  if (cell.storage == Cell::Storage::integer) {
    from_integer(cell.integer, column.kind);
  } else if (cell.storage == Cell::Storage::real) {
    from_real(cell.real, column.kind);
  } else if (cell.storage == Cell::Storage::blob) {
    append_hex(buffer_, cell.bytes);
    lexical_ = buffer_;
    type_ = Datatype::hex_binary;
  } else if (!from_text(cell.bytes, column)) {
    lexical_ = cell.bytes;
    type_ = Datatype::string;
  }
  fits_ = type_ == natural_datatype(column.kind) || column.kind == SqlKind::untyped;
}

void NaturalLiteral::from_integer(std::int64_t number, SqlKind kind) {
  constexpr std::int64_t exact_in_double = std::int64_t{1} << 53U;
  if (kind == SqlKind::boolean && (number == 0 || number == 1)) {
    lexical_ = number == 1 ? "true" : "false";
  } else if (kind == SqlKind::floating && number >= -exact_in_double && number <= exact_in_double) {
    from_real(static_cast<double>(number), kind);
  } else {
    set_integer(number, type_ == Datatype::decimal || type_ == Datatype::string
                            ? type_
                            : Datatype::integer);
  }
}

void NaturalLiteral::from_real(double number, SqlKind kind) {
  if ((kind == SqlKind::decimal || type_ == Datatype::string) && std::isfinite(number)) {
    append_as_decimal(buffer_, number);
  } else {
    append_floating(buffer_, number);
    type_ = Datatype::double_precision;
  }
  lexical_ = buffer_;
}

bool NaturalLiteral::from_text(std::string_view text, const Column& column) {
  switch (column.kind) {
    case SqlKind::integer:
    case SqlKind::decimal: {
      const std::optional<Numeral> numeral = parse_numeral(text);
      if (!numeral || (column.kind == SqlKind::integer && numeral->has_point)) return false;
      append_numeral(buffer_, *numeral);
      break;
    }
    case SqlKind::floating: {
      const std::optional<double> number =
          parse_double(text == "Infinity" ? "INF" : (text == "-Infinity" ? "-INF" : text));
      if (!number) return false;
      append_floating(buffer_, *number);
      break;
    }
    case SqlKind::boolean:
      if (!append_boolean_text(buffer_, text)) return false;
      break;
    case SqlKind::date:
      // The usual spelling is canonical already.
      if (text.size() == 10) {
        lexical_ = text;
        return parse_moment(text, type_).has_value();
      }
      [[fallthrough]];
    case SqlKind::time:
    case SqlKind::timestamp:
      if (!append_moment_text(buffer_, text, type_)) return false;
      break;
    case SqlKind::character:
      buffer_.assign(text).append(
          column.padded_to - std::min(column.padded_to, count_characters(text)), ' ');
      break;
    default: return false;
  }
  lexical_ = buffer_;
  return true;
}

}  // namespace rifd2rme
