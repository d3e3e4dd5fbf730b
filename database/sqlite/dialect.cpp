#include "database/sqlite/dialect.hpp"

#include <algorithm>

#include "database/sqlite/columns.hpp"
#include "kb/lexical.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// The column under its key's collation. Values that are the same are so under any collation, so
/// one that only the application has can be taken as BINARY where a few matches may be missed.
sql::Expression as_key(const ColumnInQuery& column) {
  if (column.column->collation.empty()) return column.sql;
  return sql::form("{0} COLLATE {1}", column.sql,
                   has_foreign_collation(*column.column) ? "BINARY" : column.column->collation);
}

bool holds_integers(const Column& column) {
  return column.kind == SqlKind::integer && affinity_of(column) == Affinity::numeric;
}

bool holds_text(const Column& column) {
  return column.kind == SqlKind::character && affinity_of(column) == Affinity::text &&
         column.padded_to == 0;
}

}  // namespace

bool SqliteDialect::names(const SqlName& written, std::string_view declared,
                          bool /*is_column*/) const {
  return ascii_lower(written.text) == ascii_lower(declared);
}

// A foreign key compares by its target's collation, which the left side supplies, and by its
// target's affinity, which applies once `+` has taken away the other's.
sql::Expression SqliteDialect::refers(const ColumnInQuery& from, const ColumnInQuery& to) const {
  return sql::form(
      affinity_of(*from.column) == affinity_of(*to.column) ? "{0} = {1}" : "{0} = +{1}", as_key(to),
      from.sql);
}

// SQLite makes an index for a join on a column, but not for one on an expression.
JoinAid SqliteDialect::join_aid(const Column& /*earlier*/, const Column& joined,
                                bool is_stored) const {
  return {.materialises = !is_stored && joined.kind == SqlKind::untyped};
}

// `quote` stops at a NUL, and writes an infinity as a name.
sql::Expression SqliteDialect::literal_of(const ColumnInQuery& column) const {
  return sql::form(
      "CASE WHEN typeof({0}) = 'text' AND instr({0}, char(0)) "
      "THEN 'CAST(' || quote(CAST({0} AS BLOB)) || ' AS TEXT)' "
      "WHEN typeof({0}) = 'real' THEN replace(quote({0}), 'Inf', '9e999') ELSE quote({0}) END",
      column.sql);
}

// Any column can hold text, which SQLite puts after all numbers.
std::optional<sql::Expression> SqliteDialect::compares(const ColumnInQuery& column,
                                                       std::string_view relation,
                                                       const sql::Expression& number) const {
  if (!holds_integers(*column.column)) return std::nullopt;
  return sql::form("({0} {1} {2} AND typeof({0}) IN ('integer', 'real'))", column.sql, relation,
                   number);
}

std::optional<sql::Expression> SqliteDialect::equals(const ColumnInQuery& column,
                                                     std::string_view text) const {
  if (!holds_text(*column.column) || text.find('\0') != std::string_view::npos) return std::nullopt;
  return sql::form("{0} = {1} COLLATE BINARY", column.sql, enclose(text, '\''));
}

// To `|`, any value is an integer, which only an integer then equals. That is quicker than
// `typeof`.
sql::Expression SqliteDialect::has_only_digits(const ColumnInQuery& column) const {
  return sql::form(holds_integers(*column.column) ? "({0} >= 0 AND {0} = {0} | 0)"
                                                  : "({0} >= 0 AND typeof({0}) = 'integer')",
                   column.sql);
}

// The column's affinity turns the text into a number where it can. The lexical form of a blob is
// hexadecimal.
std::optional<sql::Expressions> SqliteDialect::values_with_form(const Column& column,
                                                                std::string_view lexical) const {
  const bool is_number = is_valid_lexical(lexical, Datatype::double_precision);
  const bool is_integer = holds_integers(column) &&
                          Value::literal(std::string(lexical), Datatype::integer).small_integer();
  const bool has_affinity = affinity_of(column) != Affinity::none;
  const bool is_as_stored =
      holds_text(column) ||
      ((column.kind == SqlKind::other || holds_integers(column)) && has_affinity && !is_number) ||
      (column.kind == SqlKind::date && lexical.size() == 10 && has_affinity &&
       is_valid_lexical(lexical, Datatype::date));
  const bool is_hexadecimal =
      is_valid_lexical(lexical, Datatype::hex_binary) && ascii_upper(lexical) == lexical;
  const bool is_bytes =
      column.kind == SqlKind::binary && is_hexadecimal && !std::ranges::all_of(lexical, is_digit);
  if ((!is_integer && !is_as_stored && !is_bytes) || lexical.find('\0') != std::string_view::npos)
    return std::nullopt;

  sql::Expressions values{sql::parameter(std::string(lexical))};
  if (is_hexadecimal) {
    const std::string bytes = decode_binary(lexical, Datatype::hex_binary);
    values.push_back(sql::parameter(std::vector(bytes.begin(), bytes.end())));
  }
  return values;
}

sql::Expression SqliteDialect::as_indexed(const ColumnInQuery& column) const {
  return as_key(column);
}

std::optional<sql::Expression> SqliteDialect::hash_of(const sql::Expressions& values) const {
  constexpr std::ptrdiff_t max_arguments = 100;
  if (std::ssize(values) <= max_arguments)
    return sql::form("rifd2rme_digest({0})", sql::list_of(values));
  sql::Expressions rest(values.begin() + max_arguments, values.end());
  rest.push_back(hash_of({values.begin(), values.begin() + max_arguments}).value());
  return hash_of(rest);
}

}  // namespace rifd2rme
