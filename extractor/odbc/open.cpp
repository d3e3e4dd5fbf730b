#include "extractor/odbc/open.hpp"

#include <fmt/core.h>

#include "extractor/mariadb/mariadb_database.hpp"
#include "extractor/odbc/standard_database.hpp"
#include "extractor/postgresql/postgresql_database.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// The installed driver whose name has the earliest of `words`.
std::string driver_for(const DatabaseUrl& url, std::initializer_list<std::string_view> words,
                       std::string_view package) {
  const std::vector<std::string> installed = installed_drivers();
  for (const std::string_view word : words) {
    for (const std::string& name : installed) {
      if (ascii_lower(name).find(word) != std::string::npos) return name;
    }
  }
  throw Error(fmt::format("no ODBC driver is installed for {}", url.describe()),
              fmt::format("on Debian and Ubuntu, install the package {}", package));
}

// The driver hands `pqopt` to libpq, which knows every parameter of such a URL.
OdbcSource postgresql_source(const DatabaseUrl& url) {
  OdbcSource source{.name = url.describe()};
  source.attributes.set("Driver",
                        driver_for(url, {"postgresql ansi", "postgres"}, "odbc-postgresql"));
  Attributes parameters{{"host", url.host},         {"port", url.port},
                        {"dbname", url.database},   {"user", url.user},
                        {"password", url.password}, {"fallback_application_name", "rifd2rme"}};
  parameters.insert(parameters.end(), url.parameters.begin(), url.parameters.end());
  std::string options;
  for (const auto& [key, value] : parameters) {
    if (value.empty()) continue;
    options +=
        fmt::format("{}='{}' ", key, replace_all(replace_all(value, "\\", "\\\\"), "'", "\\'"));
  }
  source.attributes.set("pqopt", options);
  return source;
}

OdbcSource mariadb_source(const DatabaseUrl& url) {
  OdbcSource source{.name = url.describe()};
  source.attributes.set("Driver", driver_for(url, {"mariadb", "mysql"}, "odbc-mariadb"));
  Attributes parameters{{"Server", url.host},
                        {"Port", url.port},
                        {"Database", url.database},
                        {"Uid", url.user},
                        {"Pwd", url.password}};
  parameters.insert(parameters.end(), url.parameters.begin(), url.parameters.end());
  for (auto& [key, value] : parameters) {
    if (!value.empty()) source.attributes.set(std::move(key), std::move(value));
  }
  return source;
}

/// Some drivers take braces for part of a password, and nothing tells which before they answer.
std::string product_name(OdbcSource& source) {
  try {
    return ascii_lower(OdbcConnection(source).information(SQL_DBMS_NAME));
  } catch (const Error&) {
    const std::string tried = source.attributes.text();
    source.attributes.may_decode_password = false;
    if (source.attributes.text() == tried) throw;
  }
  return product_name(source);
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
  // The known dialects connect again, with the settings that their drivers need.
  const std::string product = product_name(source);
  if (product == "postgresql") return open_postgresql(std::move(source), options);
  if (product == "mariadb" || product == "mysql") return open_mariadb(std::move(source), options);
  // Its wide characters are UTF-32. With this option on, it mixes that with UTF-16.
  if (product.find("virtuoso") != std::string::npos) {
    attributes.set("wideAsUTF16", "N");
    source.wide_character_size = sizeof(char32_t);
  }
  return open_standard(std::move(source), options);
}

}  // namespace

std::unique_ptr<Database> open_odbc(const std::string& source, const DatabaseOptions& options) {
  if (ascii_lower(source).starts_with("odbc:"))
    return open_connection_string(source.substr(5), options);
  DatabaseUrl url = DatabaseUrl::parse(source);
  if (url.password.empty()) url.password = options.password;
  if (url.scheme == "postgresql" || url.scheme == "postgres")
    return open_postgresql(postgresql_source(url), options);
  if (url.scheme == "mysql" || url.scheme == "mariadb")
    return open_mariadb(mariadb_source(url), options);
  throw Error(fmt::format("unknown kind of database {}://", url.scheme),
              "a source is an SQLite file, an .sql script, postgresql://..., mysql://... or "
              "odbc:CONNECTION-STRING");
}

}  // namespace rifd2rme
