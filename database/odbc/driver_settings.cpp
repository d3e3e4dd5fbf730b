#include "database/odbc/driver_settings.hpp"

#include <odbcinst.h>

#include <algorithm>

#include "database/postgresql/connection.hpp"
#include "kb/iri.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

bool driver_is(const OdbcConnection& connection, std::string_view part) {
  return ascii_lower(connection.information(SQL_DRIVER_NAME)).find(part) != std::string::npos;
}

/// The value of a key in odbc.ini or, for null, all keys with a NUL after each.
std::string read_dsn(const std::string& dsn, const char* key) {
  constexpr int size = 16384;
  std::string text(size, '\0');
  const int length =
      SQLGetPrivateProfileString(dsn.c_str(), key, "", text.data(), size - 1, "odbc.ini");
  text.resize(static_cast<std::size_t>(std::clamp(length, 0, size)));
  return text;
}

/// The driver takes a password for percent-encoded unless it stands in braces. In its completed
/// string, it garbles what is not ASCII.
std::string postgresql_password(const OdbcConnection& connection,
                                const ConnectionString& completed) {
  const ConnectionString& written = connection.source().attributes;
  std::string text = written.get("Pwd").empty() ? written.get("Password") : written.get("Pwd");
  if (!text.empty() && written.may_decode_password) return text;
  if (text.empty() && !completed.get("DSN").empty())
    text = read_dsn(completed.get("DSN"), "Password");
  return percent_decode(replace_all(text.empty() ? completed.get("Pwd") : text, "+", " "));
}

}  // namespace

// The driver's completed string has all that it took from a DSN.
std::optional<Attributes> postgresql_settings(const OdbcConnection& connection) {
  if (!driver_is(connection, "psqlodbc")) return std::nullopt;
  const ConnectionString given(connection.completed_string());
  Attributes settings{
      {"host", given.get("Server")},
      {"port", given.get("Port")},
      {"dbname", given.get("Database")},
      {"user", given.get("Uid")},
      {"password", postgresql_password(connection, given)},
      {"sslmode", given.get("SSLmode")},
      {std::string(PostgresqlConnection::first_statements), given.get("ConnSettings")}};
  std::ranges::move(read_libpq_parameters(given.get("pqopt")), std::back_inserter(settings));
  return settings;
}

std::optional<Attributes> mariadb_settings(const OdbcConnection& connection) {
  if (!driver_is(connection, "maodbc") && !driver_is(connection, "myodbc")) return std::nullopt;
  const ConnectionString completed(connection.source().attributes.get("FileDSN").empty()
                                       ? connection.source().attributes
                                       : ConnectionString(connection.completed_string()));
  Attributes settings;
  if (const std::string dsn = completed.get("DSN"); !dsn.empty()) {
    const std::string keys = read_dsn(dsn, nullptr);
    for (const std::string_view key : split(keys, {"\0", 1})) {
      if (!key.empty()) settings.emplace_back(key, read_dsn(dsn, std::string(key).c_str()));
    }
  }
  settings.insert(settings.end(), completed.all().begin(), completed.all().end());
  return settings;
}

}  // namespace rifd2rme
