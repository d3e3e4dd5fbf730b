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
std::string MariadbDialect::selected(const ColumnInQuery& column) const {
  const std::string& type = column.column->type;
  const SqlKind kind = column.column->kind;
  if (kind == SqlKind::integer || kind == SqlKind::boolean || kind == SqlKind::character ||
      kind == SqlKind::binary)
    return column.sql;
  if (kind == SqlKind::floating) return fmt::format("CAST({} * 1E0 AS CHAR)", column.sql);
  if (type == "BIT")
    return fmt::format("LPAD(BIN({}), {}, '0')", column.sql, column.column->length);
  if (type == "TIMESTAMP" && !strict_)
    return fmt::format("CONCAT({0}, IF(YEAR({0}) = 0, '', 'Z'))", column.sql);
  for (const char* shape : {"GEOM", "POINT", "LINESTRING", "POLYGON"}) {
    if (type.find(shape) != std::string::npos) return fmt::format("ST_AsText({})", column.sql);
  }
  return fmt::format("CAST({} AS CHAR)", column.sql);
}

std::string MariadbDialect::literal_of(const ColumnInQuery& column) const {
  const SqlKind kind = column.column->kind;
  if (kind == SqlKind::integer || kind == SqlKind::decimal || kind == SqlKind::boolean)
    return fmt::format("CAST({} AS CHAR)", column.sql);
  if (kind == SqlKind::binary) return fmt::format("CONCAT('x''', HEX({}), '''')", column.sql);
  // By way of Unicode, a value might come back as another.
  if (!maps_to_unicode_one_to_one(*column.column))
    return fmt::format("CONCAT('_{} x''', HEX({}), '''')", character_set_of(*column.column),
                       column.sql);
  return fmt::format("CONCAT('_utf8mb4 x''', HEX(CAST({} AS CHAR)), '''')", column.sql);
}

// For `(a, b) > (x, y)` the server would read the index from its start.
std::string MariadbDialect::compares_key(const std::vector<std::string>& columns,
                                         std::string_view relation,
                                         const std::vector<std::string>& literals) const {
  std::string condition = fmt::format("{} {} {}", columns.back(), relation, literals.back());
  for (std::size_t i = columns.size() - 1; i > 0; --i) {
    condition = fmt::format("({0} {1} {2} OR {0} = {2} AND {3})", columns[i - 1], relation.front(),
                            literals[i - 1], condition);
  }
  return condition;
}

// Most collations ignore case, and spaces at the end.
std::optional<std::string> MariadbDialect::equals(const ColumnInQuery& column,
                                                  std::string_view text) const {
  if (column.column->kind != SqlKind::character || column.column->padded_to != 0)
    return std::nullopt;
  return fmt::format("BINARY CONVERT({} USING utf8mb4) = {}", column.sql, hex_literal(text));
}

// Only ASCII is sure to be in the column's character set.
std::optional<std::string> MariadbDialect::may_spell(const ColumnInQuery& column,
                                                     std::string_view lexical) const {
  if (!equals(column, lexical) || !std::ranges::all_of(lexical, is_ascii))
    return Dialect::may_spell(column, lexical);
  return fmt::format("{} = {}", column.sql, hex_literal(lexical));
}

// In the column's own collation, the comparison is allowed and can use an index.
std::optional<std::string> MariadbDialect::looks_up(const ColumnInQuery& column,
                                                    std::string_view lexical,
                                                    Parameters& parameters) const {
  const std::string& collation = column.column->collation;
  if (collation.empty() || !equals(column, lexical))
    return ServerDialect::looks_up(column, lexical, parameters);
  if (!maps_to_unicode_one_to_one(*column.column) && !std::ranges::all_of(lexical, is_ascii))
    return fmt::format("BINARY CONVERT({} USING utf8mb4) = {}", column.sql,
                       bind(std::string(lexical), parameters));
  return fmt::format("{} = CONVERT({} USING {}) COLLATE {}", column.sql,
                     bind(std::string(lexical), parameters), character_set_of(*column.column),
                     collation);
}

std::optional<std::string> MariadbDialect::grouping_key(const ColumnInQuery& column) const {
  // The server tells long values apart only by their start.
  constexpr std::uint64_t longest = 255;
  const SqlKind kind = column.column->kind;
  if (kind == SqlKind::character && column.column->length <= longest)
    return fmt::format("{0}, BINARY {0}", column.sql);
  return kind == SqlKind::decimal || kind == SqlKind::date ? column.sql
                                                           : ServerDialect::grouping_key(column);
}

std::string MariadbDialect::placeholder(std::size_t number) const {
  return parameter_variable(number);
}

// Each value is hashed by itself, since columns in different character sets cannot be joined.
std::string MariadbDialect::digest(const std::vector<std::string>& values) const {
  std::vector<std::string> hashes;
  hashes.reserve(values.size());
  for (const std::string& value : values)
    hashes.push_back(fmt::format("COALESCE(SHA1({}), '')", value));
  return fmt::format("LEFT(SHA1(CONCAT_WS(',', {})), 24)", join(hashes, ", "));
}

}  // namespace rifd2rme
