#include "database/odbc/connection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <map>
#include <span>
#include <utility>

#include "kb/support/cancellation.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

class TextBuffer {
 public:
  static constexpr SQLSMALLINT size = 2048;
  SQLCHAR* data() { return reinterpret_cast<SQLCHAR*>(bytes_.data()); }
  [[nodiscard]] std::string text() const { return bytes_.data(); }

 private:
  std::array<char, size + 1> bytes_{};
};

SQLHENV environment() {
  static const OdbcHandle handle(SQL_HANDLE_ENV, nullptr);
  [[maybe_unused]] static const SQLRETURN once =
      SQLSetEnvAttr(handle.get(), SQL_ATTR_ODBC_VERSION, odbc_number(SQL_OV_ODBC3), 0);
  return handle.get();
}

/// Leaves out the names of the layers that a message came through, and their own remarks.
std::string plain_message(std::string_view text) {
  while (text.starts_with('[') && text.find(']') != std::string_view::npos)
    text.remove_prefix(text.find(']') + 1);
  if (text.starts_with("ERROR: ")) text.remove_prefix(7);
  return on_one_line(text.substr(0, text.find(";\nError while executing")));
}

/// A surrogate that has no partner stays, as bytes that are not UTF-8.
std::string wide_to_utf8(std::string_view bytes, std::size_t unit_size) {
  const auto unit_at = [&](std::size_t at) -> char32_t {
    char32_t long_unit = 0;
    char16_t short_unit = 0;
    if (at + unit_size > bytes.size()) return 0;
    std::memcpy(unit_size == sizeof long_unit ? static_cast<void*>(&long_unit) : &short_unit,
                &bytes[at], unit_size);
    return long_unit | short_unit;
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += unit_size) {
    char32_t character = unit_at(at);
    if (character >> 10U == 0xD800U >> 10U && unit_at(at + unit_size) >> 10U == 0xDC00U >> 10U) {
      at += unit_size;
      character = 0x10000U + ((character & 0x3FFU) << 10U) + (unit_at(at) & 0x3FFU);
    }
    append_character(text, character);
  }
  return text;
}

std::string hint_for_failed_connection(const std::string& state, const OdbcSource& source) {
  if (state != "IM002" && state != "IM003" && state != "01000") return "";
  const std::string driver = ascii_lower(source.attributes.get("Driver"));
  for (const auto& [word, package] : {std::pair{"postgres", "odbc-postgresql"},
                                      {"psql", "odbc-postgresql"},
                                      {"maria", "odbc-mariadb"},
                                      {"mysql", "odbc-mariadb"},
                                      {"sqlite", "libsqliteodbc"}}) {
    if (driver.find(word) != std::string::npos)
      return fmt::format("on Debian and Ubuntu, the driver is in the package {}", package);
  }
  const std::vector<std::string> installed = installed_drivers();
  return installed.empty() ? "no ODBC driver is installed"
                           : "the installed drivers are " + join(installed, ", ");
}

}  // namespace

OdbcHandle::OdbcHandle(SQLSMALLINT type, SQLHANDLE parent) : type_(type) {
  if (!SQL_SUCCEEDED(SQLAllocHandle(type, parent, &handle_)))
    throw Error("ODBC cannot make a handle");
}

std::vector<OdbcDiagnostic> OdbcHandle::diagnostics() const {
  constexpr SQLSMALLINT max_records = 16;
  std::vector<OdbcDiagnostic> records;
  for (SQLSMALLINT number = 1; number <= max_records; ++number) {
    TextBuffer state;
    TextBuffer message;
    SQLINTEGER code = 0;
    SQLSMALLINT length = 0;
    if (!SQL_SUCCEEDED(SQLGetDiagRec(type_, handle_, number, state.data(), &code, message.data(),
                                     TextBuffer::size, &length)))
      break;
    records.push_back({state.text(), code, plain_message(message.text())});
  }
  return records;
}

OdbcDiagnostic OdbcHandle::last_error() const {
  const std::vector<OdbcDiagnostic> records = diagnostics();
  OdbcDiagnostic error = records.empty() ? OdbcDiagnostic() : records.front();
  if (error.message.empty()) error.message = "the driver gives no reason";
  return error;
}

std::vector<std::string> installed_drivers() {
  std::vector<std::string> names;
  TextBuffer name;
  TextBuffer settings;
  SQLSMALLINT length = 0;
  while (SQL_SUCCEEDED(SQLDrivers(environment(), names.empty() ? SQL_FETCH_FIRST : SQL_FETCH_NEXT,
                                  name.data(), TextBuffer::size, &length, settings.data(),
                                  TextBuffer::size, &length))) {
    names.push_back(name.text());
  }
  return names;
}

OdbcConnection::OdbcConnection(OdbcSource source)
    : source_(std::move(source)), handle_(SQL_HANDLE_DBC, environment()) {
  std::vector<char> completed(INT16_MAX);
  SQLSMALLINT length = 0;
  SQLSetConnectAttr(handle(), SQL_ATTR_LOGIN_TIMEOUT, odbc_number(seconds_to_log_in), 0);
  if (!SQL_SUCCEEDED(SQLDriverConnect(handle(), nullptr, odbc_text(source_.attributes.text()),
                                      SQL_NTS, reinterpret_cast<SQLCHAR*>(completed.data()),
                                      INT16_MAX - 1, &length, SQL_DRIVER_NOPROMPT))) {
    const OdbcDiagnostic error = handle_.last_error();
    throw Error(fmt::format("cannot connect to {}: {}", source_.name, error.message),
                hint_for_failed_connection(error.state, source_));
  }
  completed_string_ = completed.data();
}

OdbcConnection::~OdbcConnection() {
  SQLEndTran(SQL_HANDLE_DBC, handle(), SQL_ROLLBACK);
  SQLDisconnect(handle());
}

void OdbcConnection::execute(const std::string& sql) const { OdbcStatement(*this).execute(sql); }

TextRows OdbcConnection::rows(const std::string& sql) const {
  const OdbcStatement statement(*this);
  statement.execute(sql);
  return statement.rows();
}

std::string OdbcConnection::information(SQLUSMALLINT kind) const {
  TextBuffer answer;
  SQLSMALLINT length = 0;
  SQLGetInfo(handle(), kind, answer.data(), TextBuffer::size, &length);
  return answer.text();
}

OdbcStatement::OdbcStatement(const OdbcConnection& connection)
    : connection_(&connection), handle_(SQL_HANDLE_STMT, connection.handle()) {}

bool OdbcStatement::check(SQLRETURN status) const {
  if (status == SQL_NO_DATA) return false;
  if (SQL_SUCCEEDED(status)) return true;
  stop_if_cancelled();
  const OdbcDiagnostic error = handle_.last_error();
  if (cause_of_state(error.state) == DatabaseError::Cause::lost_connection)
    throw lost_connection(connection_->source().name, error.message);
  throw DatabaseError(cause_of_state(error.state), error.message);
}

SQLRETURN OdbcStatement::run(const std::string& sql) const {
  if (sql.find('\0') != std::string::npos) throw Error("SQL cannot hold the character NUL");
  SQLFreeStmt(handle(), SQL_CLOSE);
  const OnCancellation cancellable([this] { SQLCancel(handle()); });
  return SQLExecDirect(handle(), odbc_text(sql), SQL_NTS);
}

void OdbcStatement::execute(const std::string& sql) const { check(run(sql)); }

void OdbcStatement::execute_noting_warnings(const std::string& sql) const {
  const SQLRETURN status = run(sql);
  check(status);
  if (status != SQL_SUCCESS_WITH_INFO) return;
  for (OdbcDiagnostic& warning : handle_.diagnostics()) {
    // The states 01S.. are about the driver's own options.
    if (!warning.state.starts_with("01S")) connection_->note_warning(std::move(warning.message));
  }
}

SQLUSMALLINT OdbcStatement::column_count() const {
  SQLSMALLINT count = 0;
  check(SQLNumResultCols(handle(), &count));
  return static_cast<SQLUSMALLINT>(count);
}

OdbcStatement::ResultColumn OdbcStatement::result_column(SQLUSMALLINT column) const {
  ResultColumn result;
  TextBuffer name;
  std::array<SQLSMALLINT, 3> unused{};
  check(SQLDescribeCol(handle(), column, name.data(), TextBuffer::size, unused.data(), &result.type,
                       &result.length, &unused[1], &unused[2]));
  result.name = name.text();
  return result;
}

std::string OdbcStatement::text_attribute(SQLUSMALLINT column, SQLUSMALLINT field) const {
  TextBuffer answer;
  SQLSMALLINT length = 0;
  SQLLEN number = 0;
  check(
      SQLColAttribute(handle(), column, field, answer.data(), TextBuffer::size, &length, &number));
  return answer.text();
}

SQLLEN OdbcStatement::row_count() const {
  SQLLEN count = 0;
  check(SQLRowCount(handle(), &count));
  return count;
}

bool OdbcStatement::read_value(SQLUSMALLINT column, SQLSMALLINT type, std::string& value) const {
  const std::size_t wide = connection_->source().wide_character_size;
  const std::size_t terminator = type == SQL_C_BINARY ? 0 : (type == SQL_C_WCHAR ? wide : 1);
  std::size_t size = 0;
  for (std::size_t room = 256;;) {
    value.resize(size + room + terminator);
    SQLLEN left = 0;
    if (!check(SQLGetData(handle(), column, type, value.data() + size,
                          static_cast<SQLLEN>(room + terminator), &left)))
      break;
    if (left == SQL_NULL_DATA) {
      value.clear();
      return false;
    }
    const std::size_t wanted =
        left == SQL_NO_TOTAL ? size + (3 * room) : static_cast<std::size_t>(left);
    size += std::min(wanted, room);
    if (wanted <= room) break;
    room = wanted - room;
  }
  value.resize(size);
  if (type == SQL_C_WCHAR) value = wide_to_utf8(value, wide);
  return true;
}

TextRows OdbcStatement::rows() const {
  TextRows result;
  const SQLUSMALLINT count = column_count();
  while (check(SQLFetch(handle()))) {
    std::vector<std::string>& row = result.emplace_back();
    for (SQLUSMALLINT column = 1; column <= count; ++column)
      read_value(column, SQL_C_CHAR, row.emplace_back());
  }
  return result;
}

}  // namespace rifd2rme
