// Any database that has an ODBC driver, through standard SQL.
#pragma once

#include "database/database.hpp"
#include "database/odbc/connection.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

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

class OdbcDatabase final : public Database {
 public:
  OdbcDatabase(OdbcSource source, DatabaseOptions options);

  [[nodiscard]] const OdbcConnection& connection() const { return connection_; }

  [[nodiscard]] const Dialect& dialect() const override { return dialect_; }
  bool hold(const std::vector<const Table*>& tables, Diagnostics& diagnostics) override;
  Table describe_query(const std::string& sql) override;
  std::unique_ptr<Cursor> query(const Query& query) override;
  void prepare(const Query& query) override;
  void confirm_rows(Diagnostics& diagnostics) override {
    connection_.pass_on_warnings(diagnostics);
  }
  bool has_distinct_lexical_forms(const Table& table, std::size_t number,
                                  bool in_any_state) override;

 private:
  OdbcConnection connection_;
  StandardDialect dialect_;
  bool has_transaction_ = false;
};

bool is_sqlite(const OdbcConnection& connection);
/// `type` is the database's name of the type, and `odbc_type` the driver's code for it.
Column standard_column(std::string name, std::string_view type, SQLLEN odbc_type, SQLLEN length,
                       const DatabaseOptions& options);

}  // namespace rifd2rme
