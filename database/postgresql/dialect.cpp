#include "database/postgresql/dialect.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Two columns that each name another collation cannot be compared until one is chosen.
bool collations_clash(const Column& a, const Column& b) {
  return !a.collation.empty() && !b.collation.empty() && a.collation != b.collation;
}

}  // namespace

// A geometry's own text is hexadecimal. Well-Known Text is taken to be in longitude and latitude,
// so any other reference system is named before it, as PostGIS does.
std::string PostgresqlDialect::selected(const ColumnInQuery& column) const {
  if (settings_.strict) return column.sql;
  const std::string& type = column.column->type;
  if (type == "CHARACTER") return column.sql + "::text";
  const std::string_view own_name = split(type, ".").back();
  if (settings_.postgis_schema.empty() || (own_name != "GEOMETRY" && own_name != "GEOGRAPHY"))
    return column.sql;
  return fmt::format(
      "coalesce('SRID=' || nullif(nullif({0}.ST_SRID({1}), 0), 4326) || ';', '') || "
      "{0}.ST_AsText({1}, 24)",
      settings_.postgis_schema, column.sql);
}

// IS NOT NULL is false of a record that has a NULL in it, and is skipped where NOT NULL is
// declared.
std::string PostgresqlDialect::is_not_null(const ColumnInQuery& column) const {
  const bool may_be_record = column.column->kind == SqlKind::other && column.column->type != "UUID";
  return may_be_record || column.column->has_unchecked_not_null
             ? fmt::format("num_nulls({}) < 1", column.sql)
             : Dialect::is_not_null(column);
}

// The server checks a foreign key under its target's collation.
std::string PostgresqlDialect::refers(const ColumnInQuery& from, const ColumnInQuery& to) const {
  return Dialect::refers(from, to) +
         (collations_clash(*from.column, *to.column) ? " COLLATE " + to.column->collation : "");
}

// SQLite and MariaDB join text to a number, and mappings that are written for them rely on it. Here
// the other value is compared as the text that its literal has.
std::string PostgresqlDialect::equates(const ColumnInQuery& left,
                                       const ColumnInQuery& right) const {
  const auto as_text_beside = [&](const ColumnInQuery& own, const Column& other) {
    const bool is_cast = !settings_.strict && other.kind == SqlKind::character &&
                         (own.column->kind == SqlKind::integer || own.column->type == "UUID");
    return is_cast ? own.sql + "::text" : own.sql;
  };
  const bool are_exact = left.column->exact_as == "text" && right.column->exact_as == "text";
  if (are_exact && collations_clash(*left.column, *right.column)) return refers(left, right);
  return fmt::format("{} = {}", as_text_beside(left, *right.column),
                     as_text_beside(right, *left.column));
}

// The server cannot tell the type of a record's literal from what it is compared with. COALESCE
// undoes a domain.
std::string PostgresqlDialect::literal_of(const ColumnInQuery& column) const {
  if (column.column->kind != SqlKind::other) return fmt::format("quote_literal({})", column.sql);
  return fmt::format(
      "quote_literal({0}) || '::' || format_type(pg_typeof(COALESCE({0}, NULL)), -1)", column.sql);
}

std::optional<std::string> PostgresqlDialect::equals(const ColumnInQuery& column,
                                                     std::string_view text) const {
  if (column.column->exact_as != "text" || text.find('\0') != std::string_view::npos ||
      (!settings_.is_unicode && !std::ranges::all_of(text, is_ascii))) {
    return std::nullopt;
  }
  return fmt::format("{} = {}", column.sql, enclose(text, '\''));
}

std::optional<std::string> PostgresqlDialect::looks_up(const ColumnInQuery& column,
                                                       std::string_view lexical,
                                                       Parameters& parameters) const {
  const std::string digits = replace_all(lexical, "-", "");
  const bool is_uuid = column.column->type == "UUID" && lexical.size() == 36 &&
                       digits.size() == 32 && std::ranges::all_of(digits, is_hex_digit);
  if (is_uuid) return fmt::format("{} = {}::uuid", column.sql, bind(digits, parameters));
  if (!equals(column, lexical)) return ServerDialect::looks_up(column, lexical, parameters);
  return fmt::format("{} = {}", column.sql, bind(std::string(lexical), parameters));
}

std::string PostgresqlDialect::placeholder(std::size_t number) const {
  return fmt::format("${}", number);
}

std::string PostgresqlDialect::digest(const std::vector<std::string>& values) const {
  return fmt::format(R"(left(md5(ROW({})::text), 24) COLLATE "C")", join(values, ", "));
}

}  // namespace rifd2rme
