#include "database/open.hpp"

#include <fmt/format.h>

#include "database/files/file_database.hpp"
#include "database/files/file_locator.hpp"
#include "database/mariadb/mariadb_database.hpp"
#include "database/odbc/driver_settings.hpp"
#include "database/odbc/odbc_database.hpp"
#include "database/postgresql/postgresql_database.hpp"
#include "database/sqlite/sqlite_database.hpp"
#include "kb/iri.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Some drivers take braces for part of a password, and nothing tells which before they answer.
std::unique_ptr<OdbcConnection> try_connecting(OdbcSource& source) {
  try {
    return std::make_unique<OdbcConnection>(source);
  } catch (const Error&) {
    const std::string tried = source.attributes.text();
    source.attributes.may_decode_password = false;
    if (source.attributes.text() == tried) throw;
  }
  return std::make_unique<OdbcConnection>(source);
}

std::unique_ptr<Database> open_connection_string(std::string_view text,
                                                 const DatabaseOptions& options) {
  OdbcSource source{ConnectionString(text), "odbc:"};
  ConnectionString& attributes = source.attributes;
  for (const char* key : {"DSN", "Driver", "Server", "Database"}) {
    if (attributes.get(key).empty()) continue;
    source.name +=
        fmt::format("{}{}={}", source.name.ends_with(':') ? "" : ";", key, attributes.get(key));
  }
  if (!options.password.empty() && attributes.get("Pwd").empty() &&
      attributes.get("Password").empty())
    attributes.set("Pwd", options.password);
  // SQLite's driver would make a file that is missing, and hold whole results.
  if (ascii_lower(attributes.get("Driver")).find("sqlite") != std::string::npos) {
    attributes.set("NoCreat", "1");
    attributes.set("StepAPI", "1");
  }
  std::unique_ptr<OdbcConnection> trial = try_connecting(source);
  const std::string product = ascii_lower(trial->information(SQL_DBMS_NAME));
  const std::optional<Attributes> postgresql = postgresql_settings(*trial);
  const std::optional<Attributes> mariadb = mariadb_settings(*trial);
  trial.reset();
  if (postgresql)
    return std::make_unique<PostgresqlDatabase>(ServerAddress{source.name, *postgresql}, options);
  if (mariadb)
    return std::make_unique<MariadbDatabase>(ServerAddress{source.name, *mariadb}, options);
  // Its wide characters are UTF-32. With this option on, it mixes that with UTF-16.
  if (product.find("virtuoso") != std::string::npos) {
    attributes.set("wideAsUTF16", "N");
    source.wide_character_size = sizeof(char32_t);
  }
  return std::make_unique<OdbcDatabase>(std::move(source), options);
}

std::unique_ptr<Database> open_url(const std::string& source, const DatabaseOptions& options) {
  DatabaseUrl url = DatabaseUrl::parse(source);
  if (url.password.empty()) url.password = options.password;
  const auto address = [&](const char* host, const char* database) {
    Attributes settings{{host, url.host},
                        {"port", url.port},
                        {database, url.database},
                        {"user", url.user},
                        {"password", url.password}};
    settings.insert(settings.end(), url.parameters.begin(), url.parameters.end());
    return ServerAddress{url.describe(), std::move(settings)};
  };
  if (url.scheme == "postgresql" || url.scheme == "postgres")
    return std::make_unique<PostgresqlDatabase>(address("host", "dbname"), options);
  if (url.scheme == "mysql" || url.scheme == "mariadb")
    return std::make_unique<MariadbDatabase>(address("server", "database"), options);
  throw Error(fmt::format("unknown kind of database {}://", url.scheme),
              "a source is an SQLite file, an .sql script, postgresql://..., mysql://... or "
              "odbc:CONNECTION-STRING");
}

std::unique_ptr<Database> open_by_kind(const std::string& source, const DatabaseOptions& options) {
  if (is_file_source(source))
    return std::make_unique<FileDatabase>(std::make_shared<FileCatalog>(options, source));

  if (!is_server_source(source)) return std::make_unique<SqliteDatabase>(source, options);
  return ascii_lower(source).starts_with("odbc:")
             ? open_connection_string(source.substr(5), options)
             : open_url(source, options);
}

}  // namespace

bool is_server_source(std::string_view source) {
  const std::string lower = ascii_lower(source);
  return lower.starts_with("odbc:") || lower.starts_with("jdbc:") ||
         (has_scheme(source) && source.substr(source.find(':')).starts_with("://"));
}

bool is_script(std::string_view source) {
  return !is_server_source(source) && ascii_lower(source).ends_with(".sql");
}

std::unique_ptr<Database> open_database(const std::string& source, const DatabaseOptions& options) {
  std::unique_ptr<Database> database = open_by_kind(source, options);
  if (!options.snapshot.empty() && !database->shares_snapshots()) throw snapshots_are_not_shared();
  return database;
}

}  // namespace rifd2rme
