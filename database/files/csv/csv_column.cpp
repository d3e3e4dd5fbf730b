#include "database/files/csv/csv_column.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "database/files/file_table.hpp"
#include "kb/date_pattern.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// With a decimal comma, a point can only be a mistake.
std::optional<std::string> numeral_in(const CsvColumn& column, std::string_view text) {
  std::string numeral =
      column.group_mark.empty() ? std::string(text) : replace_all(text, column.group_mark, "");
  if (column.decimal_mark == ".") return numeral;
  if (numeral.find('.') != std::string::npos) return std::nullopt;
  return replace_all(numeral, column.decimal_mark, ".");
}

std::optional<std::string> lexical_form_in(const CsvColumn& column, std::string_view text) {
  const Datatype type = column.type;
  if (is_numeric_type(type)) {
    const std::optional<std::string> numeral = numeral_in(column, text);
    return numeral ? canonical_lexical(*numeral, type == Datatype::single_precision
                                                     ? Datatype::double_precision
                                                     : type)
                   : std::nullopt;
  }
  if (column.format.empty())
    return canonical_lexical(type == Datatype::boolean ? ascii_lower(text) : std::string(text),
                             type);
  if (type != Datatype::boolean) return read_by_date_pattern(text, column.format, type);
  const std::vector<std::string_view> words = split(column.format, "|");
  if (text == words.front()) return "true";
  return text == words.back() ? std::optional<std::string>("false") : std::nullopt;
}

}  // namespace

SqlKind CsvColumn::kind() const {
  if (is_integer_type(type)) return SqlKind::integer;
  if (is_floating_type(type)) return SqlKind::floating;
  switch (type) {
    case Datatype::decimal: return SqlKind::decimal;
    case Datatype::boolean: return SqlKind::boolean;
    case Datatype::date: return SqlKind::date;
    case Datatype::time: return SqlKind::time;
    case Datatype::date_time:
    case Datatype::date_time_stamp: return SqlKind::timestamp;
    default: return SqlKind::character;
  }
}

Cell CsvColumn::read(std::string_view text, std::string& buffer) const {
  const SqlKind own = kind();
  if (own != SqlKind::character) text = trim(text);
  if (text.empty()) text = default_text;
  if (text.empty() || std::ranges::find(nulls, text) != nulls.end()) {
    if (is_required)
      throw Error(
          fmt::format("column {} has no value, but the metadata requires one", quote(name)));
    return {};
  }
  if (own == SqlKind::character) return text_cell(text);
  std::optional<std::string> lexical = lexical_form_in(*this, text);
  if (!lexical) {
    throw Error(
        fmt::format("{} in column {} is not a valid {}{}", quote_briefly(text), quote(name),
                    short_name(datatype_iri(type)),
                    format.empty() ? "" : " of the format " + format),
        R"(in the metadata, the datatype's "format" tells how values are written, and "null" what stands for none)");
  }
  buffer = std::move(*lexical);
  // The natural literal is the one spelling by which equal values are found.
  NaturalLiteral literal;
  if (own == SqlKind::time || own == SqlKind::timestamp) {
    literal.assign(text_cell(buffer), {.kind = own});
    buffer = std::string(literal.lexical());
  }
  return stored_cell(buffer, own);
}

}  // namespace rifd2rme
