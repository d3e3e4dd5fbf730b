#include "database/odbc/odbc_database.hpp"

#include <fmt/core.h>

#include <utility>

#include "database/server/server.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Values are fetched one by one. A driver's own word that it can go back to a long value within a
/// block of rows is not to be relied on.
class OdbcCursor final : public Cursor {
 public:
  OdbcCursor(const OdbcConnection& connection, const Query& query) : statement_(connection) {
    statement_.execute_noting_warnings(query.sql);
    for (const Column* column : query.columns) {
      const SQLSMALLINT type =
          statement_.result_column(static_cast<SQLUSMALLINT>(buffers_.size() + 1)).type;
      // As narrow text, a character that the driver's code page lacks would arrive as `?`.
      const bool is_wide = type == SQL_WCHAR || type == SQL_WVARCHAR || type == SQL_WLONGVARCHAR;
      Buffer& buffer = buffers_.emplace_back(Buffer{
          .is_integer = column->kind == SqlKind::integer || column->kind == SqlKind::boolean});
      if (is_wide) buffer.type = SQL_C_WCHAR;
      if (column->kind == SqlKind::binary) buffer.type = SQL_C_BINARY;
    }
  }

  bool next(std::span<Cell> cells) override {
    if (!statement_.check(SQLFetch(statement_.handle()))) return false;
    SQLUSMALLINT number = 0;
    for (Cell& cell : cells) {
      Buffer& buffer = buffers_[number++];
      cell = {};
      if (!statement_.read_value(number, buffer.type, buffer.bytes)) continue;
      cell = {.storage = buffer.type == SQL_C_BINARY ? Cell::Storage::blob : Cell::Storage::text,
              .bytes = buffer.bytes};
      if (buffer.is_integer) read_as_integer(cell);
    }
    return true;
  }

 private:
  struct Buffer {
    SQLSMALLINT type = SQL_C_CHAR;
    bool is_integer = false;
    std::string bytes;
  };

  OdbcStatement statement_;
  std::vector<Buffer> buffers_;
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

/// The standard's name for a type whose own name says nothing. Empty for text and the unknown.
std::string_view standard_type_name(SQLLEN odbc_type) {
  switch (odbc_type) {
    case SQL_TINYINT:
    case SQL_SMALLINT:
    case SQL_INTEGER:
    case SQL_BIGINT: return "INTEGER";
    case SQL_NUMERIC:
    case SQL_DECIMAL: return "DECIMAL";
    case SQL_REAL:
    case SQL_FLOAT:
    case SQL_DOUBLE: return "DOUBLE PRECISION";
    case SQL_BIT: return "BOOLEAN";
    case SQL_TYPE_DATE: return "DATE";
    case SQL_TYPE_TIME: return "TIME";
    case SQL_TYPE_TIMESTAMP: return "TIMESTAMP";
    case SQL_BINARY:
    case SQL_VARBINARY:
    case SQL_LONGVARBINARY: return "VARBINARY";
    default: return "";
  }
}

}  // namespace

bool is_sqlite(const OdbcConnection& connection) {
  return connection.information(SQL_DBMS_NAME) == "SQLite";
}

Column standard_column(std::string name, std::string_view type, SQLLEN odbc_type, SQLLEN length,
                       const DatabaseOptions& options) {
  const bool is_unknown = kind_of_type(bare_type_name(type)) == SqlKind::other &&
                          !standard_type_name(odbc_type).empty();
  Column column = server_column(std::move(name), is_unknown ? standard_type_name(odbc_type) : type);
  const bool has_length = type.find('(') != std::string_view::npos;
  if (options.strict)
    column.padded_to =
        fixed_length_of(has_length ? std::string(type) : fmt::format("{}({})", type, length));
  return column;
}

OdbcDatabase::OdbcDatabase(OdbcSource source, DatabaseOptions options)
    : Database(std::move(options)),
      connection_(std::move(source)),
      dialect_(connection_.information(SQL_IDENTIFIER_QUOTE_CHAR)) {
  // Each is a request that a driver may turn down.
  const auto request = [&](SQLINTEGER attribute, std::size_t value) {
    return SQL_SUCCEEDED(SQLSetConnectAttr(connection_.handle(), attribute, odbc_number(value), 0));
  };
  request(SQL_ATTR_ACCESS_MODE, SQL_MODE_READ_ONLY);
  if (!request(SQL_ATTR_TXN_ISOLATION, SQL_TXN_SERIALIZABLE))
    request(SQL_ATTR_TXN_ISOLATION, SQL_TXN_REPEATABLE_READ);
  has_transaction_ = request(SQL_ATTR_AUTOCOMMIT, SQL_AUTOCOMMIT_OFF);
}

bool OdbcDatabase::hold(const std::vector<const Table*>& /*tables*/, Diagnostics& diagnostics) {
  if (!has_transaction_)
    diagnostics.warn(
        {}, "the driver has no transactions, so the output may mix states of the database");
  return false;
}

Table OdbcDatabase::describe_query(const std::string& sql) {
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
                        found.type, static_cast<SQLLEN>(found.length), options()));
  }
  finish_query_table(table);
  return table;
}

std::unique_ptr<Cursor> OdbcDatabase::query(const Query& query) {
  return std::make_unique<OdbcCursor>(connection_, query);
}

// Many drivers send a statement to the server only when its columns are asked for.
void OdbcDatabase::prepare(const Query& query) {
  const OdbcStatement statement(connection_);
  statement.check(SQLPrepare(statement.handle(), odbc_text(query.sql), SQL_NTS));
  static_cast<void>(statement.column_count());
}

// A driver may round other values.
bool OdbcDatabase::has_distinct_lexical_forms(const Table& table, std::size_t number,
                                              bool /*in_any_state*/) {
  const Column& column = table.columns[number];
  return column.kind == SqlKind::integer ||
         (column.kind == SqlKind::character && column.padded_to == 0);
}

}  // namespace rifd2rme
