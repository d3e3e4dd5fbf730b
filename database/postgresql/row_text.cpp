#include "database/postgresql/row_text.hpp"

#include <fmt/format.h>

#include <charconv>

#include "database/server/connection.hpp"
#include "kb/lexical.hpp"

namespace rifd2rme {
namespace {

Error malformed_row() { return Error("the server sent a malformed row"); }

/// XSD 1.1 calls 1 BC the year 0000, and 2 BC -0001.
std::string with_astronomical_year(std::string_view text) {
  const std::size_t dash = text.find('-');
  std::uint32_t year = 0;
  if (dash == std::string_view::npos ||
      std::from_chars(text.begin(), text.begin() + dash, year).ec != std::errc() || year == 0)
    throw malformed_row();
  --year;
  return fmt::format("{}{:04}{}", year == 0 ? "" : "-", year,
                     text.substr(dash, text.size() - 3 - dash));
}

/// Undoes the escapes of COPY's text format, in place. Gives the new end.
char* unescape_field(char* start, const char* end) {
  constexpr std::string_view letters = "bfnrtv";
  constexpr std::string_view controls = "\b\f\n\r\t\v";
  char* out = start;
  for (const char* at = start; at < end; ++at) {
    const std::size_t known = *at == '\\' ? letters.find(*++at) : std::string_view::npos;
    *out++ = known == std::string_view::npos ? *at : controls[known];
  }
  return out;
}

}  // namespace

void RowTextReader::read_value(std::string_view value, std::size_t column, Cell& cell) {
  const SqlKind kind = columns_[column]->kind;
  std::string& text = texts_[column];
  cell.storage = Cell::Storage::text;
  cell.bytes = value;
  if (kind == SqlKind::integer) {
    read_as_integer(cell);
  } else if (kind == SqlKind::boolean) {
    cell = {.storage = Cell::Storage::integer, .integer = cell.bytes == "t" ? 1 : 0};
  } else if (kind == SqlKind::binary) {
    if (!cell.bytes.starts_with("\\x") ||
        !is_valid_lexical(cell.bytes.substr(2), Datatype::hex_binary))
      throw malformed_row();
    text = decode_binary(cell.bytes.substr(2), Datatype::hex_binary);
    cell = {.storage = Cell::Storage::blob, .bytes = text};
  } else if ((kind == SqlKind::date || kind == SqlKind::timestamp) && cell.bytes.ends_with(" BC")) {
    cell.bytes = text = with_astronomical_year(cell.bytes);
  }
}

void RowTextReader::read_line(std::span<char> line, std::span<Cell> cells) {
  if (line.empty() || line.back() != '\n') throw malformed_row();
  char* at = line.data();
  const char* const end = &line.back();
  for (std::size_t column = 0; column < cells.size(); ++column, ++at) {
    if (at > end) throw Error("the server sent too few columns");
    char* const start = at;
    bool has_escapes = false;
    for (; at != end && *at != '\t'; ++at) has_escapes = has_escapes || *at == '\\';
    if (has_escapes && std::string_view(start, at) == "\\N") {
      cells[column].storage = Cell::Storage::null;
    } else {
      read_value({start, has_escapes ? unescape_field(start, at) : at}, column, cells[column]);
    }
  }
}

}  // namespace rifd2rme
