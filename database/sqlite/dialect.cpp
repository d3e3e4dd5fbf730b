#include "database/sqlite/dialect.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "database/sqlite/columns.hpp"
#include "kb/lexical.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

namespace {

/// The column under its key's collation. Values that are the same are so under any collation, so
/// one that only the application has can be taken as BINARY where a few matches may be missed.
std::string as_key(const ColumnInQuery& column) {
  if (column.column->collation.empty()) return column.sql;
  return fmt::format("{} COLLATE {}", column.sql,
                     has_foreign_collation(*column.column) ? "BINARY" : column.column->collation);
}

}  // namespace

// A foreign key compares by its target's collation, which the left side supplies, and by its
// target's affinity, which applies once `+` has taken away the other's.
std::string SqliteDialect::refers(const ColumnInQuery& from, const ColumnInQuery& to) const {
  return fmt::format("{} = {}{}", as_key(to),
                     affinity_of(*from.column) == affinity_of(*to.column) ? "" : "+", from.sql);
}

// `quote` stops at a NUL, and writes an infinity as a name.
std::string SqliteDialect::literal_of(const ColumnInQuery& column) const {
  return fmt::format(
      "CASE WHEN typeof({0}) = 'text' AND instr({0}, char(0)) "
      "THEN 'CAST(' || quote(CAST({0} AS BLOB)) || ' AS TEXT)' "
      "WHEN typeof({0}) = 'real' THEN replace(quote({0}), 'Inf', '9e999') ELSE quote({0}) END",
      column.sql);
}

// Any column can hold text, which SQLite puts after all numbers.
std::optional<std::string> SqliteDialect::compares(const ColumnInQuery& column,
                                                   std::string_view relation,
                                                   std::int64_t number) const {
  if (column.column->kind != SqlKind::integer || affinity_of(*column.column) != Affinity::numeric)
    return std::nullopt;
  return fmt::format("({0} {1} {2} AND typeof({0}) IN ('integer', 'real'))", column.sql, relation,
                     number);
}

std::optional<std::string> SqliteDialect::equals(const ColumnInQuery& column,
                                                 std::string_view text) const {
  if (column.column->kind != SqlKind::character || affinity_of(*column.column) != Affinity::text ||
      column.column->padded_to != 0 || text.find('\0') != std::string_view::npos) {
    return std::nullopt;
  }
  return fmt::format("{} = {} COLLATE BINARY", column.sql, enclose(text, '\''));
}

// The column's affinity turns the text into a number where it can. A blob is spelled in
// hexadecimal.
std::optional<std::string> SqliteDialect::may_spell(const ColumnInQuery& column,
                                                    std::string_view lexical) const {
  if (!Dialect::may_spell(column, lexical)) return std::nullopt;
  return fmt::format(
      "{} IN ({}{})", as_key(column), enclose(lexical, '\''),
      is_valid_lexical(lexical, Datatype::hex_binary) ? fmt::format(", x'{}'", lexical) : "");
}

std::optional<std::string> SqliteDialect::looks_up(const ColumnInQuery& column,
                                                   std::string_view lexical,
                                                   Parameters& parameters) const {
  if (!Dialect::may_spell(column, lexical)) return std::nullopt;
  std::string values = bind(std::string(lexical), parameters);
  if (is_valid_lexical(lexical, Datatype::hex_binary)) {
    const std::string bytes = decode_binary(lexical, Datatype::hex_binary);
    values += ", " + bind(std::vector(bytes.begin(), bytes.end()), parameters);
  }
  return fmt::format("{} IN ({})", as_key(column), values);
}

std::string SqliteDialect::digest(const std::vector<std::string>& values) const {
  constexpr std::ptrdiff_t max_arguments = 100;
  if (std::ssize(values) <= max_arguments)
    return fmt::format("rifd2rme_digest({})", join(values, ", "));
  std::vector<std::string> rest(values.begin() + max_arguments, values.end());
  rest.push_back(digest({values.begin(), values.begin() + max_arguments}));
  return digest(rest);
}

}  // namespace rifd2rme
