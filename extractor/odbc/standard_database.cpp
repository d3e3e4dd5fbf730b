#include "extractor/odbc/standard_database.hpp"

#include <fmt/core.h>

#include <utility>

#include "extractor/odbc/result.hpp"
#include "extractor/odbc/standard_catalog.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

class StandardDialect final : public Dialect {
 public:
  explicit StandardDialect(const std::string& mark)
      : mark_(trim(mark).empty() ? '"' : mark.front()) {}
  [[nodiscard]] std::string identifier(std::string_view name) const override {
    return enclose(name, mark_);
  }

 private:
  char mark_;
};

/// Rows are fetched one by one. A driver's own word that it can go back to a long value within a
/// block of rows is not to be relied on.
class StandardCursor final : public Cursor {
 public:
  StandardCursor(const OdbcConnection& connection, const Select& select)
      : statement_(connection), result_(statement_, select.columns, false) {
    statement_.execute_noting_warnings(select.sql);
    // As narrow text, a character that the driver's code page lacks would arrive as `?`.
    for (std::size_t i = 0; i < select.columns.size(); ++i) {
      const SQLSMALLINT type = statement_.result_column(static_cast<SQLUSMALLINT>(i + 1)).type;
      const bool is_wide = type == SQL_WCHAR || type == SQL_WVARCHAR || type == SQL_WLONGVARCHAR;
      if (is_wide && select.columns[i]->kind != SqlKind::binary) result_.expect_wide_text(i);
    }
  }

  bool next(std::span<Cell> cells) override { return result_.next(cells); }

 private:
  OdbcStatement statement_;
  OdbcResult result_;
};

/// Throws unless the SQL stays within brackets that are put around it. A driver may ignore a
/// request to be read-only, and may run several statements at a call.
void require_enclosable(std::string_view sql) {
  // Dialects differ in their quotes and comments, so even those must keep to this.
  std::ptrdiff_t depth = 0;
  for (const char c : sql) {
    depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (depth < 0 || c == ';')
      throw Error(
          "a query is exactly one SQL statement",
          "with this driver, it may hold no semicolon and no unmatched bracket, even in quotes");
  }
}

class StandardDatabase final : public Database {
 public:
  StandardDatabase(OdbcSource source, DatabaseOptions options)
      : connection_(std::move(source)),
        options_(std::move(options)),
        dialect_(connection_.information(SQL_IDENTIFIER_QUOTE_CHAR)) {
    // Each is a request that a driver may turn down.
    const auto request = [&](SQLINTEGER attribute, std::size_t value) {
      return SQL_SUCCEEDED(
          SQLSetConnectAttr(connection_.handle(), attribute, odbc_number(value), 0));
    };
    request(SQL_ATTR_ACCESS_MODE, SQL_MODE_READ_ONLY);
    if (!request(SQL_ATTR_TXN_ISOLATION, SQL_TXN_SERIALIZABLE))
      request(SQL_ATTR_TXN_ISOLATION, SQL_TXN_REPEATABLE_READ);
    has_transaction_ = request(SQL_ATTR_AUTOCOMMIT, SQL_AUTOCOMMIT_OFF);
  }

  [[nodiscard]] const Dialect& dialect() const override { return dialect_; }

  Schema read_schema() override { return read_standard_schema(connection_, dialect_, options_); }

  bool hold(const std::vector<const Table*>& /*tables*/, Diagnostics& diagnostics) override {
    if (!has_transaction_)
      diagnostics.warn(
          {}, "the driver has no transactions, so the output may mix states of the database");
    return false;
  }

  Table describe_query(const std::string& sql) override {
    Table table = query_table(sql);
    require_enclosable(table.name);
    const OdbcStatement statement(connection_);
    statement.execute(fmt::format("SELECT * FROM {} q WHERE 1 = 0", table.sql));
    // SQLite renames a subquery's duplicate columns, and its driver types a computed one by a row.
    if (is_sqlite(connection_)) statement.execute(table.name);
    for (SQLUSMALLINT column = 1; column <= statement.column_count(); ++column) {
      const OdbcStatement::ResultColumn found = statement.result_column(column);
      table.columns.push_back(
          standard_column(found.name, statement.text_attribute(column, SQL_DESC_TYPE_NAME),
                          found.type, static_cast<SQLLEN>(found.length), options_));
    }
    finish_query_table(table);
    return table;
  }

  std::unique_ptr<Cursor> query(const Select& select) override {
    return std::make_unique<StandardCursor>(connection_, select);
  }

  // Many drivers send a statement to the server only when its columns are asked for.
  void prepare(const Select& select) override {
    const OdbcStatement statement(connection_);
    statement.check(SQLPrepare(statement.handle(), odbc_text(select.sql), SQL_NTS));
    static_cast<void>(statement.column_count());
  }

  void confirm_rows(Diagnostics& diagnostics) override {
    connection_.pass_on_warnings(diagnostics);
  }

  // A driver may round other values.
  bool has_distinct_lexical_forms(const Table& table, std::size_t number,
                                  bool /*in_any_state*/) override {
    const Column& column = table.columns[number];
    return column.kind == SqlKind::integer ||
           (column.kind == SqlKind::character && column.padded_to == 0);
  }

  std::optional<IntegerRange> integer_keys(const Column& /*from*/, const Table& /*target*/,
                                           std::size_t /*column*/) override {
    return std::nullopt;
  }

 private:
  OdbcConnection connection_;
  DatabaseOptions options_;
  StandardDialect dialect_;
  bool has_transaction_ = false;
};

}  // namespace

std::unique_ptr<Database> open_standard(OdbcSource source, const DatabaseOptions& options) {
  return std::make_unique<StandardDatabase>(std::move(source), options);
}

}  // namespace rifd2rme
