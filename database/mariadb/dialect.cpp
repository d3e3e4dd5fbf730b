#include "database/mariadb/dialect.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ranges>
#include <span>

#include "database/mariadb/session.hpp"
#include "database/sql/tokens.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

namespace {

/// A collation's name starts with that of its character set.
std::string character_set_of(const Column& column) {
  return column.collation.substr(0, column.collation.find('_'));
}

/// Whether the tokens on one side of a `||`, from the nearest on, are a whole comparison.
template <typename Tokens>
bool starts_with_comparison(const Tokens& tokens, std::string_view opening,
                            std::string_view closing) {
  constexpr std::array comparisons{"=", "<", ">", "LIKE", "IS", "IN", "BETWEEN", "REGEXP"};
  constexpr std::array ends{",",      "|",      "AND",   "OR",    "WHERE", "ON",
                            "HAVING", "SELECT", "FROM",  "WHEN",  "THEN",  "ELSE",
                            "END",    "AS",     "GROUP", "ORDER", "UNION", "JOIN"};
  int depth = 0;
  bool is_one_bracket = true;
  bool compares_within = false;
  for (const SqlToken& token : tokens) {
    const auto is = [&](std::string_view word) { return token.is(word); };
    if (depth == 0 && (token.is(closing) || std::ranges::any_of(ends, is))) break;
    if (std::ranges::any_of(comparisons, is)) {
      if (depth == 0) return true;
      compares_within = compares_within || depth == 1;
    }
    is_one_bracket = is_one_bracket && (depth != 0 || token.is(opening)) && !token.is("SELECT") &&
                     !token.is("CASE");
    depth += static_cast<int>(token.is(opening)) - static_cast<int>(token.is(closing));
  }
  return is_one_bracket && compares_within;
}

}  // namespace

bool maps_to_unicode_one_to_one(const Column& column) {
  const std::string name = character_set_of(column);
  return name.empty() || name.starts_with("utf") || name == "ucs2" || name == "latin1" ||
         name == "ascii";
}

// Text is joined by `||` on one side of a comparison. Between two comparisons it can only mean OR.
std::optional<std::string> MariadbDialect::likely_mistake(std::string_view query) const {
  const std::vector<SqlToken> all = sql_tokens(query);
  const std::span tokens(all);
  for (std::size_t at = 0; at + 1 < tokens.size(); ++at) {
    if (tokens[at].is("|") && tokens[at + 1].is("|") &&
        starts_with_comparison(tokens.first(at) | std::views::reverse, ")", "(") &&
        starts_with_comparison(tokens.subspan(at + 2), "(", ")"))
      return "|| stands between two comparisons, but a mapping's SQL runs with PIPES_AS_CONCAT, so "
             "it joins text; write OR";
  }
  return std::nullopt;
}

// A row's digest is made of these texts too, so they must stay as they are.
sql::Expression MariadbDialect::selected(const ColumnInQuery& column) const {
  const std::string& type = column.column->type;
  const SqlKind kind = column.column->kind;
  if (kind == SqlKind::integer || kind == SqlKind::boolean || kind == SqlKind::character ||
      kind == SqlKind::binary)
    return column.sql;
  if (kind == SqlKind::floating) return sql::form("CAST({0} * 1E0 AS CHAR)", column.sql);
  if (type == "BIT")
    return sql::form("LPAD(BIN({0}), {1}, '0')", column.sql, column.column->length);
  if (type == "TIMESTAMP" && !strict_)
    return sql::form("CONCAT({0}, IF(YEAR({0}) = 0, '', 'Z'))", column.sql);
  for (const char* shape : {"GEOM", "POINT", "LINESTRING", "POLYGON"}) {
    if (type.find(shape) != std::string::npos) return sql::form("ST_AsText({0})", column.sql);
  }
  return sql::form("CAST({0} AS CHAR)", column.sql);
}

// Whether the case of a table's name counts is a setting of the server.
bool MariadbDialect::names(const SqlName& written, std::string_view declared,
                           bool is_column) const {
  return is_column ? ascii_lower(written.text) == ascii_lower(declared) : written.text == declared;
}

sql::Expression MariadbDialect::literal_of(const ColumnInQuery& column) const {
  const SqlKind kind = column.column->kind;
  if (kind == SqlKind::integer || kind == SqlKind::decimal || kind == SqlKind::boolean)
    return sql::form("CAST({0} AS CHAR)", column.sql);
  if (kind == SqlKind::binary) return sql::form("CONCAT('x''', HEX({0}), '''')", column.sql);
  // By way of Unicode, a value might come back as another.
  if (!maps_to_unicode_one_to_one(*column.column))
    return sql::form("CONCAT('_{0} x''', HEX({1}), '''')", character_set_of(*column.column),
                     column.sql);
  return sql::form("CONCAT('_utf8mb4 x''', HEX(CAST({0} AS CHAR)), '''')", column.sql);
}

// MariaDB hashes a join only on short stored columns of one type. MySQL hashes any.
JoinAid MariadbDialect::join_aid(const Column& earlier, const Column& joined,
                                 bool is_stored) const {
  constexpr std::uint64_t max_indexed_length = 255;
  const auto is_number = [](const Column& column) {
    return column.kind == SqlKind::integer || column.kind == SqlKind::decimal ||
           column.kind == SqlKind::floating;
  };
  const auto is_text = [](const Column& column) { return column.kind == SqlKind::character; };
  if (is_mysql_) return {};
  // Text is compared with a number as a number.
  if ((is_text(earlier) && is_number(joined)) || (is_number(earlier) && is_text(joined)))
    return {true, {"(", " + 0E0)"}};
  const bool is_long = std::max(earlier.length, joined.length) > max_indexed_length ||
                       joined.type.ends_with("TEXT") || joined.type.ends_with("BLOB");
  if (is_stored && !is_long) return {};
  if (earlier.kind == SqlKind::binary && joined.kind == SqlKind::binary)
    return {true, {"CRC32(", ")"}};
  if (!is_text(joined) || joined.collation.empty() || earlier.collation != joined.collation)
    return {.materialises = !is_stored};
  // Equal texts have the same weights in their collation, but for those of spaces at the end.
  return {true,
          {"CRC32(TRIM(TRAILING WEIGHT_STRING(CONCAT(LEFT(",
           ", 0), ' ') LEVEL 1) FROM WEIGHT_STRING(", " LEVEL 1)))"}};
}

// For `(a, b) > (x, y)` the server would read the index from its start.
sql::Expression MariadbDialect::compares_key(const sql::Expressions& columns,
                                             std::string_view relation,
                                             const sql::Expressions& literals) const {
  sql::Expression condition = sql::form("{0} {1} {2}", columns.back(), relation, literals.back());
  for (std::size_t i = columns.size() - 1; i > 0; --i)
    condition = sql::form("({0} {1} {2} OR {0} = {2} AND {3})", columns[i - 1], relation.front(),
                          literals[i - 1], condition);
  return condition;
}

// Most collations ignore case, and spaces at the end.
std::optional<sql::Expression> MariadbDialect::equals(const ColumnInQuery& column,
                                                      std::string_view text) const {
  if (column.column->kind != SqlKind::character || column.column->padded_to != 0)
    return std::nullopt;
  return sql::form("BINARY CONVERT({0} USING utf8mb4) = {1}", column.sql, hex_literal(text));
}

// In the column's own collation, the comparison is allowed and can use an index.
std::optional<sql::Expressions> MariadbDialect::values_with_form(const Column& column,
                                                                 std::string_view lexical) const {
  if (column.collation.empty() || column.kind != SqlKind::character || column.padded_to != 0)
    return ServerDialect::values_with_form(column, lexical);
  if (!maps_to_unicode_one_to_one(column) && !std::ranges::all_of(lexical, is_ascii))
    return std::nullopt;
  return sql::Expressions{sql::form("CONVERT({0} USING {1}) COLLATE {2}",
                                    sql::parameter(std::string(lexical)), character_set_of(column),
                                    column.collation)};
}

std::string MariadbDialect::placeholder(std::size_t number) const {
  return parameter_variable(number);
}

// Each value is hashed by itself, since columns in different character sets cannot be joined.
std::optional<sql::Expression> MariadbDialect::hash_of(const sql::Expressions& values) const {
  sql::Expressions hashes;
  hashes.reserve(values.size());
  for (const sql::Expression& value : values)
    hashes.push_back(sql::form("COALESCE(SHA1({0}), '')", value));
  return sql::form("LEFT(SHA1(CONCAT_WS(',', {0})), 24)", sql::list_of(std::move(hashes)));
}

}  // namespace rifd2rme
