// An ODBC connection and its statements. SQL goes through the narrow functions, as UTF-8.
#pragma once

#include <sql.h>
#include <sqlext.h>

#include <set>
#include <string>
#include <vector>

#include "database/database_error.hpp"
#include "database/server/connection.hpp"
#include "database/server/connection_string.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

struct OdbcSource {
  ConnectionString attributes;
  std::string name;  ///< What messages call it. It holds no password.
  std::size_t wide_character_size = sizeof(SQLWCHAR);  ///< 2 for UTF-16, and 4 for UTF-32.
};

/// One of the things that a driver has to say about a call.
struct OdbcDiagnostic {
  std::string state;    ///< The SQLSTATE.
  SQLINTEGER code = 0;  ///< The server's own number.
  std::string message;  ///< On one line.
};

class OdbcHandle {
 public:
  OdbcHandle(SQLSMALLINT type, SQLHANDLE parent);
  OdbcHandle(const OdbcHandle&) = delete;
  OdbcHandle& operator=(const OdbcHandle&) = delete;
  ~OdbcHandle() { SQLFreeHandle(type_, handle_); }

  [[nodiscard]] SQLHANDLE get() const { return handle_; }
  /// Of the last call.
  [[nodiscard]] std::vector<OdbcDiagnostic> diagnostics() const;
  [[nodiscard]] OdbcDiagnostic last_error() const;

 private:
  SQLSMALLINT type_;
  SQLHANDLE handle_ = nullptr;
};

/// The names under which ODBC drivers are installed.
std::vector<std::string> installed_drivers();

class OdbcConnection final : public ServerConnection {
 public:
  explicit OdbcConnection(OdbcSource source);
  OdbcConnection(const OdbcConnection&) = delete;
  OdbcConnection& operator=(const OdbcConnection&) = delete;
  ~OdbcConnection() override;

  void execute(const std::string& sql) const override;
  [[nodiscard]] TextRows rows(const std::string& sql) const;
  [[nodiscard]] std::string information(SQLUSMALLINT kind) const;
  /// The connection string as the driver has completed it. It holds the password.
  [[nodiscard]] const std::string& completed_string() const { return completed_string_; }

  [[nodiscard]] const OdbcSource& source() const { return source_; }
  [[nodiscard]] SQLHDBC handle() const { return handle_.get(); }

 private:
  OdbcSource source_;
  OdbcHandle handle_;
  std::string completed_string_;
};

class OdbcStatement {
 public:
  explicit OdbcStatement(const OdbcConnection& connection);

  /// Closes any earlier result. An interruption cancels the statement on the server.
  void execute(const std::string& sql) const;
  /// As `execute`, and the connection notes the warnings that the driver gives.
  void execute_noting_warnings(const std::string& sql) const;
  /// Throws if a call on this statement failed. False if it found no data.
  bool check(SQLRETURN status) const;  // NOLINT(*-use-nodiscard)

  [[nodiscard]] SQLUSMALLINT column_count() const;
  struct ResultColumn {
    std::string name;
    SQLSMALLINT type = 0;
    SQLULEN length = 0;
  };
  /// Columns count from 1.
  [[nodiscard]] ResultColumn result_column(SQLUSMALLINT column) const;
  [[nodiscard]] std::string text_attribute(SQLUSMALLINT column, SQLUSMALLINT field) const;
  [[nodiscard]] SQLLEN row_count() const;

  /// Reads a value of the current row whole, however long it is. False for NULL. `SQL_C_WCHAR` is
  /// turned into UTF-8.
  bool read_value(SQLUSMALLINT column, SQLSMALLINT type, std::string& value) const;
  /// The rest of a small result, with NULL as the empty string.
  [[nodiscard]] TextRows rows() const;

  [[nodiscard]] SQLHSTMT handle() const { return handle_.get(); }

 private:
  [[nodiscard]] SQLRETURN run(const std::string& sql) const;

  const OdbcConnection* connection_;
  OdbcHandle handle_;
};

/// ODBC takes text that it only reads as a pointer to bytes that are not const.
inline SQLCHAR* odbc_text(const std::string& text) {
  return reinterpret_cast<SQLCHAR*>(const_cast<char*>(text.c_str()));
}

/// ODBC takes a number in place of a pointer.
inline SQLPOINTER odbc_number(std::size_t number) {
  return reinterpret_cast<SQLPOINTER>(number);  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace rifd2rme
