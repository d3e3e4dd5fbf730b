// ODBC connection strings, and the URLs that stand for them.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace rifd2rme {

using Attributes = std::vector<std::pair<std::string, std::string>>;

/// Where a server is, and how to log in.
struct ServerAddress {
  std::string name;     ///< What messages call it. It holds no password.
  Attributes settings;  ///< A later one overrides an earlier one, unless it is empty.
};

class ConnectionString {
 public:
  ConnectionString() = default;
  /// Reads `key=value;...`. A lone name is a DSN.
  explicit ConnectionString(std::string_view text);

  /// Keys ignore case. Empty if there is none.
  [[nodiscard]] std::string get(std::string_view key) const;
  void set(std::string key, std::string value);
  [[nodiscard]] std::string text() const;
  [[nodiscard]] const Attributes& all() const { return attributes_; }

  /// Whether the driver may take `%` and `+` in a password for escapes, unless it stands in braces.
  bool may_decode_password = true;

 private:
  Attributes attributes_;
};

/// `SCHEME://USER:PASSWORD@HOST:PORT/DATABASE?KEY=VALUE`, decoded. A part that is left out is
/// empty.
struct DatabaseUrl {
  std::string scheme;
  std::string user;
  std::string password;
  std::string host;
  std::string port;
  std::string database;
  Attributes parameters;

  /// No error shows the text, since it may hold a password.
  static DatabaseUrl parse(std::string_view text);
  /// With no password and no parameters.
  [[nodiscard]] std::string describe() const;
};

}  // namespace rifd2rme
