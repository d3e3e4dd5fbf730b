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
sql::Expression PostgresqlDialect::selected(const ColumnInQuery& column) const {
  if (settings_.strict) return column.sql;
  const std::string& type = column.column->type;
  if (type == "CHARACTER") return sql::form("{0}::text", column.sql);
  const std::string_view own_name = split(type, ".").back();
  if (settings_.postgis_schema.empty() || (own_name != "GEOMETRY" && own_name != "GEOGRAPHY"))
    return column.sql;
  return sql::form(
      "coalesce('SRID=' || nullif(nullif({0}.ST_SRID({1}), 0), 4326) || ';', '') || "
      "{0}.ST_AsText({1}, 24)",
      settings_.postgis_schema, column.sql);
}

// The server's own tables come before all others.
bool PostgresqlDialect::names(const SqlName& written, std::string_view declared,
                              bool is_column) const {
  return (written.is_regular ? ascii_lower(written.text) : written.text) == declared &&
         (is_column || !declared.starts_with("pg_"));
}

// IS NOT NULL is false of a record that has a NULL in it, and is skipped where NOT NULL is
// declared.
sql::Expression PostgresqlDialect::is_not_null(const ColumnInQuery& column) const {
  const bool may_be_record = column.column->kind == SqlKind::other && column.column->type != "UUID";
  return may_be_record || column.column->has_unchecked_not_null
             ? sql::form("num_nulls({0}) < 1", column.sql)
             : Dialect::is_not_null(column);
}

// The server checks a foreign key under its target's collation.
sql::Expression PostgresqlDialect::refers(const ColumnInQuery& from,
                                          const ColumnInQuery& to) const {
  const sql::Expression plain = Dialect::refers(from, to);
  return collations_clash(*from.column, *to.column)
             ? sql::form("{0} COLLATE {1}", plain, to.column->collation)
             : plain;
}

// SQLite and MariaDB join text to a number, and mappings that are written for them rely on it. Here
// the other value is compared as the text that its literal has.
sql::Expression PostgresqlDialect::equates(const ColumnInQuery& left,
                                           const ColumnInQuery& right) const {
  const auto as_text_beside = [&](const ColumnInQuery& own, const Column& other) {
    const bool is_cast = !settings_.strict && other.kind == SqlKind::character &&
                         (own.column->kind == SqlKind::integer || own.column->type == "UUID");
    return is_cast ? sql::form("{0}::text", own.sql) : own.sql;
  };
  const bool are_exact = left.column->exact_as == "text" && right.column->exact_as == "text";
  if (are_exact && collations_clash(*left.column, *right.column)) return refers(left, right);
  return sql::form("{0} = {1}", as_text_beside(left, *right.column),
                   as_text_beside(right, *left.column));
}

// The server cannot tell the type of a record's literal from what it is compared with. COALESCE
// undoes a domain.
sql::Expression PostgresqlDialect::literal_of(const ColumnInQuery& column) const {
  if (column.column->kind != SqlKind::other) return sql::form("quote_literal({0})", column.sql);
  return sql::form("quote_literal({0}) || '::' || format_type(pg_typeof(COALESCE({0}, NULL)), -1)",
                   column.sql);
}

bool PostgresqlDialect::can_hold(std::string_view text) const {
  return text.find('\0') == std::string_view::npos &&
         (settings_.is_unicode || std::ranges::all_of(text, is_ascii));
}

std::optional<sql::Expression> PostgresqlDialect::equals(const ColumnInQuery& column,
                                                         std::string_view text) const {
  if (column.column->exact_as != "text" || !can_hold(text)) return std::nullopt;
  return sql::form("{0} = {1}", column.sql, enclose(text, '\''));
}

std::optional<sql::Expressions> PostgresqlDialect::values_with_form(
    const Column& column, std::string_view lexical) const {
  if (column.kind != SqlKind::character) return ServerDialect::values_with_form(column, lexical);
  if (lexical.find('\0') != std::string_view::npos) return sql::Expressions();
  if (!can_hold(lexical)) return std::nullopt;
  return sql::Expressions{sql::parameter(std::string(lexical))};
}

std::string PostgresqlDialect::placeholder(std::size_t number) const {
  return fmt::format("${}", number);
}

std::optional<sql::Expression> PostgresqlDialect::hash_of(const sql::Expressions& values) const {
  return sql::form(R"(left(md5(ROW({0})::text), 24) COLLATE "C")", sql::list_of(values));
}

}  // namespace rifd2rme
