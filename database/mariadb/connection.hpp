// A connection to MariaDB or MySQL through MariaDB's client library.
#pragma once

#include <mysql.h>

#include "database/database_error.hpp"
#include "database/server/connection.hpp"
#include "database/server/connection_string.hpp"
#include "kb/support/handle.hpp"

namespace rifd2rme {

using MariadbResult = Handle<MYSQL_RES, mysql_free_result>;

/// A column of a result, as the server describes it.
struct MariadbField {
  std::string name;
  std::string type;  ///< In lower case, with no length. An enum, a set and a UUID are `char`.
  std::uint64_t length = 0;
  /// Where it comes from, as far as the server tells.
  std::string schema;
  std::string table;
  std::string column;
};

class MariadbConnection final : public ServerConnection {
 public:
  /// The address has the attributes of MariaDB's ODBC driver.
  explicit MariadbConnection(ServerAddress address);

  void execute(const std::string& sql) const override { static_cast<void>(rows(sql)); }
  /// A small result, with NULL as the empty string.
  [[nodiscard]] TextRows rows(const std::string& sql) const;
  /// Its rows stay on the server until they are fetched. Null if the statement gives none.
  [[nodiscard]] MariadbResult start(const std::string& sql) const;
  /// Has the server prepare one statement, and gives its columns.
  [[nodiscard]] std::vector<MariadbField> describe(const std::string& sql) const;

  /// Throws if the last call has failed.
  void check() const;
  /// Asks the server to stop the statement that is under way. Any thread may call this.
  void cancel() const noexcept;

  [[nodiscard]] const ServerAddress& address() const { return address_; }
  [[nodiscard]] MYSQL* handle() const { return handle_.get(); }

 private:
  [[noreturn]] void fail(unsigned code, const char* state, const char* message) const;

  ServerAddress address_;
  Handle<MYSQL, mysql_close> handle_;
};

}  // namespace rifd2rme
