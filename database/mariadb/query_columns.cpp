#include "database/mariadb/query_columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "database/mariadb/mariadb_database.hpp"
#include "database/mariadb/session.hpp"
#include "database/sql/tokens.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::vector<MariadbField> fields_of(const MariadbConnection& connection, const Table& query) try {
  return connection.describe(query.name);
} catch (const DatabaseError& error) {
  const bool has_double_quotes = std::ranges::any_of(
      sql_tokens(query.name), [](const SqlToken& token) { return token.text.starts_with('"'); });
  if (error.cause != DatabaseError::Cause::no_such_column || !has_double_quotes) throw;
  throw Error(error.what(),
              "a mapping's SQL runs with ANSI_QUOTES, so \"double quotes\" are for names; write a "
              "string in 'single quotes'");
}

/// A result does not tell a BOOLEAN from another tinyint, nor an enum or a UUID from a CHAR. It
/// tells where a column comes from, unless that is by way of a subquery or a union.
class DeclaredTypes {
 public:
  DeclaredTypes(const MariadbConnection& connection, const Table& query,
                const std::vector<std::string>& schemas)
      : connection_(&connection), schemas_(&schemas), tokens_(sql_tokens(query.name)) {}

  /// `origin` describes the column in the query itself, and `reported` is its type as a subquery.
  [[nodiscard]] std::string of(const MariadbField& origin, const std::string& reported) const {
    if (reported != "tinyint" && reported != "char") return reported;
    const TextRows declared = connection_->rows(fmt::format(
        "SELECT column_type FROM information_schema.columns WHERE table_schema = {} "
        "AND table_name = {} AND column_name = {}",
        hex_literal(origin.schema), hex_literal(origin.table), hex_literal(origin.column)));
    if (!declared.empty()) return declared[0][0];
    return reported == "tinyint" &&
                   can_only_be_boolean(origin.column.empty() ? origin.name : origin.column)
               ? "tinyint(1)"
               : reported;
  }

 private:
  /// A tinyint in a result comes from a tinyint of a table that the query names: one of the same
  /// name if there is one, and else one that the query names too.
  [[nodiscard]] bool can_only_be_boolean(const std::string& name) const {
    std::set<std::string> words;
    for (const SqlToken& token : tokens_) words.insert(fold_case(token.unquoted()));
    TextRows sources =
        connection_->rows(fmt::format("SELECT table_name, column_name, column_type = 'tinyint(1)' "
                                      "FROM information_schema.columns "
                                      "WHERE table_schema IN ({}) AND data_type = 'tinyint'",
                                      name_list(*schemas_)));
    std::erase_if(sources, [&](const auto& row) { return !words.contains(fold_case(row[0])); });
    const auto is_namesake = [&](const auto& row) { return fold_case(row[1]) == fold_case(name); };
    const bool has_namesake = std::ranges::any_of(sources, is_namesake);
    std::erase_if(sources, [&](const auto& row) {
      return has_namesake ? !is_namesake(row) : !words.contains(fold_case(row[1]));
    });
    return !sources.empty() &&
           std::ranges::all_of(sources, [](const auto& row) { return row[2] == "1"; });
  }

  const MariadbConnection* connection_;
  const std::vector<std::string>* schemas_;

  std::vector<SqlToken> tokens_;
};

}  // namespace

std::vector<Column> mariadb_query_columns(const MariadbConnection& connection, const Table& query,
                                          const std::vector<std::string>& schemas,
                                          const DatabaseOptions& options) {
  // What is valid both alone and as a subquery is one statement, a SELECT, with no INTO OUTFILE.
  const std::vector<MariadbField> origins = fields_of(connection, query);
  const std::string empty = fmt::format("SELECT * FROM {} q LIMIT 0", query.sql);
  const DeclaredTypes declared(connection, query, schemas);
  std::vector<Column> columns;
  std::vector<std::string> collations;
  for (const MariadbField& field : connection.describe(empty)) {
    columns.push_back(mariadb_column(
        field.name, declared.of(origins.at(columns.size()), field.type), field.length, options));
    collations.push_back(fmt::format("COLLATION(q.{})", enclose(field.name, '`')));
  }
  collations = connection
                   .rows(fmt::format("SELECT {} FROM (SELECT 1) one LEFT JOIN ({}) q ON FALSE",
                                     join(collations, ", "), empty))
                   .at(0);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].kind == SqlKind::character) columns[i].collation = collations.at(i);
  }
  return columns;
}

}  // namespace rifd2rme
