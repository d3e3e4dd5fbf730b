#include "extractor/mariadb/query_columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "extractor/mariadb/catalog.hpp"
#include "extractor/mariadb/session.hpp"
#include "extractor/sql_text.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

// The server parses the query twice without running it. What is valid both alone and as a subquery
// is one statement, a SELECT, with no INTO OUTFILE.
void require_only_reading(const OdbcConnection& connection, const Table& query,
                          const std::string& wrapped) try {
  for (const std::string& text : {query.name, wrapped}) {
    connection.execute("SET @rifd2rme = " + hex_literal(text));
    connection.execute("PREPARE rifd2rme FROM @rifd2rme");
  }
} catch (const DatabaseError& error) {
  const bool has_double_quotes = std::ranges::any_of(
      sql_tokens(query.name), [](const SqlToken& token) { return token.text.starts_with('"'); });
  if (error.cause != DatabaseError::Cause::no_such_column || !has_double_quotes) throw;
  throw Error(error.what(),
              "a mapping's SQL runs with ANSI_QUOTES, so \"double quotes\" are for names; write a "
              "string in 'single quotes'");
}

/// The driver does not tell a BOOLEAN from another tinyint, nor an enum or a UUID from a CHAR. It
/// tells where a column comes from, unless that is by way of a subquery or a union.
class DeclaredTypes {
 public:
  DeclaredTypes(const OdbcConnection& connection, const Table& query,
                const std::vector<std::string>& schemas)
      : connection_(&connection),
        schemas_(&schemas),
        prepared_(connection),
        tokens_(sql_tokens(query.name)) {
    is_prepared_ = SQL_SUCCEEDED(SQLPrepare(prepared_.handle(), odbc_text(query.name), SQL_NTS)) &&
                   prepared_.column_count() != 0;
  }

  /// `reported` is the driver's name of the type.
  [[nodiscard]] std::string of(SQLUSMALLINT column, const std::string& label,
                               const std::string& reported) const {
    if (reported != "tinyint" && reported != "char") return reported;
    const auto origin = [&](SQLUSMALLINT field) {
      return is_prepared_ ? prepared_.text_attribute(column, field) : "";
    };
    const std::string name = origin(SQL_DESC_BASE_COLUMN_NAME);
    const TextRows declared = connection_->rows(
        fmt::format("SELECT column_type FROM information_schema.columns WHERE table_schema = {} "
                    "AND table_name = {} AND column_name = {}",
                    hex_literal(origin(SQL_DESC_CATALOG_NAME)),
                    hex_literal(origin(SQL_DESC_BASE_TABLE_NAME)), hex_literal(name)));
    if (!declared.empty()) return declared[0][0];
    return reported == "tinyint" && can_only_be_boolean(name.empty() ? label : name) ? "tinyint(1)"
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

  const OdbcConnection* connection_;
  const std::vector<std::string>* schemas_;
  OdbcStatement prepared_;
  bool is_prepared_ = false;
  std::vector<SqlToken> tokens_;
};

}  // namespace

std::vector<Column> mariadb_query_columns(const OdbcConnection& connection, const Table& query,
                                          const std::vector<std::string>& schemas,
                                          const DatabaseOptions& options) {
  const std::string empty = fmt::format("SELECT * FROM {} q LIMIT 0", query.sql);
  require_only_reading(connection, query, empty);
  const DeclaredTypes declared(connection, query, schemas);
  const OdbcStatement statement(connection);
  statement.execute(empty);
  std::vector<Column> columns;
  for (SQLUSMALLINT number = 1; number <= statement.column_count(); ++number) {
    const OdbcStatement::ResultColumn column = statement.result_column(number);
    columns.push_back(mariadb_column(
        column.name,
        declared.of(number, column.name, statement.text_attribute(number, SQL_DESC_TYPE_NAME)),
        column.length, options));
  }
  return columns;
}

}  // namespace rifd2rme
