#include "database/mariadb/login.hpp"

#include <fmt/format.h>

#include <charconv>
#include <map>

#include "database/server/connection.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

class LoginSettings {
 public:
  explicit LoginSettings(const Attributes& settings) {
    static const std::map<std::string, std::string> synonyms{{"servername", "server"},
                                                             {"db", "database"},
                                                             {"uid", "user"},
                                                             {"pwd", "password"},
                                                             {"options", "option"},
                                                             {"sslfp", "tlspeerfp"},
                                                             {"sslfplist", "tlspeerfplist"},
                                                             {"ssl-mode", "sslmode"},
                                                             {"ssl-ca", "sslca"},
                                                             {"ssl-capath", "sslcapath"},
                                                             {"ssl-cert", "sslcert"},
                                                             {"ssl-key", "sslkey"},
                                                             {"ssl-cipher", "sslcipher"},
                                                             {"ssl-crl", "sslcrl"},
                                                             {"rsakey", "serverkey"}};
    for (const auto& [given, value] : settings) {
      const std::string key = ascii_lower(given);
      if (!value.empty()) values_[synonyms.contains(key) ? synonyms.at(key) : key] = value;
    }
  }

  /// Null if it is not given.
  [[nodiscard]] const char* text(const std::string& key) const {
    return values_.contains(key) ? values_.at(key).c_str() : nullptr;
  }

  [[nodiscard]] unsigned number(const std::string& key, unsigned usual = 0) const {
    if (!values_.contains(key)) return usual;
    const std::string_view digits = values_.at(key);
    unsigned found = 0;
    std::from_chars(digits.begin(), digits.end(), found);
    return found;
  }

  /// Any word but a plain no is a yes, so that no way of asking for TLS is missed.
  [[nodiscard]] bool is_on(const std::string& key) const {
    const std::string word = values_.contains(key) ? ascii_lower(values_.at(key)) : "0";
    return word != "0" && word != "no" && word != "false" && word != "off";
  }

 private:
  std::map<std::string, std::string> values_;
};

void set_up_tls(MYSQL* handle, const LoginSettings& settings) {
  const std::string mode =
      settings.text("sslmode") == nullptr ? "" : ascii_lower(settings.text("sslmode"));
  const my_bool verifies = settings.is_on("sslverify") || mode.starts_with("verify") ? 1 : 0;
  my_bool is_wanted = verifies != 0 || settings.is_on("forcetls") || mode == "required" ? 1 : 0;
  for (const auto& [key, option] : {std::pair{"sslkey", MYSQL_OPT_SSL_KEY},
                                    {"sslcert", MYSQL_OPT_SSL_CERT},
                                    {"sslca", MYSQL_OPT_SSL_CA},
                                    {"sslcapath", MYSQL_OPT_SSL_CAPATH},
                                    {"sslcipher", MYSQL_OPT_SSL_CIPHER},
                                    {"sslcrl", MYSQL_OPT_SSL_CRL},
                                    {"sslcrlpath", MYSQL_OPT_SSL_CRLPATH},
                                    {"tlspeerfp", MARIADB_OPT_TLS_PEER_FP},
                                    {"tlspeerfplist", MARIADB_OPT_TLS_PEER_FP_LIST},
                                    {"tlskeypwd", MARIADB_OPT_TLS_PASSPHRASE}}) {
    if (settings.text(key) == nullptr) continue;
    mysql_options(handle, option, settings.text(key));
    is_wanted = 1;
  }
  // The versions are names, or bits for 1.1, 1.2 and 1.3.
  std::vector<std::string> versions;
  for (unsigned bit = 0; bit < 3; ++bit) {
    if ((settings.number("tlsversion") & (1U << bit)) != 0)
      versions.push_back(fmt::format("TLSv1.{}", bit + 1));
  }
  if (const char* named = settings.text("tlsversion"))
    mysql_options(handle, MARIADB_OPT_TLS_VERSION,
                  versions.empty() ? named : join(versions, ",").c_str());
  if (is_wanted != 0) mysql_options(handle, MYSQL_OPT_SSL_ENFORCE, &is_wanted);
  mysql_options(handle, MYSQL_OPT_SSL_VERIFY_SERVER_CERT, &verifies);
}

}  // namespace

Handle<MYSQL, mysql_close> log_in_to_mariadb(const ServerAddress& address) {
  constexpr unsigned compresses = 2048;
  constexpr unsigned reads_my_cnf = 65536;
  const LoginSettings settings(address.settings);
  Handle<MYSQL, mysql_close> owner(mysql_init(nullptr));
  MYSQL* handle = owner.get();
  if (handle == nullptr) throw std::bad_alloc();
  const auto set_number = [&](mysql_option option, unsigned number) {
    mysql_options(handle, option, &number);
  };
  mysql_options(handle, MYSQL_SET_CHARSET_NAME, "utf8mb4");
  // Else a server could ask for any file that we may read.
  set_number(MYSQL_OPT_LOCAL_INFILE, 0);
  set_number(MYSQL_OPT_CONNECT_TIMEOUT,
             settings.number("conn_timeout", ServerConnection::seconds_to_log_in));
  set_number(MYSQL_OPT_READ_TIMEOUT, settings.number("read_timeout"));
  set_number(MYSQL_OPT_WRITE_TIMEOUT, settings.number("write_timeout"));
  if (settings.text("socket") != nullptr) {
    set_number(MYSQL_OPT_PROTOCOL, MYSQL_PROTOCOL_SOCKET);
  } else if (settings.number("port") != 0 || settings.is_on("tcpip")) {
    set_number(MYSQL_OPT_PROTOCOL, MYSQL_PROTOCOL_TCP);
  }
  for (const auto& [key, option] : {std::pair{"initstmt", MYSQL_INIT_COMMAND},
                                    {"plugin_dir", MYSQL_PLUGIN_DIR},
                                    {"serverkey", MYSQL_SERVER_PUBLIC_KEY}}) {
    if (settings.text(key) != nullptr) mysql_options(handle, option, settings.text(key));
  }
  if ((settings.number("option") & compresses) != 0)
    mysql_options(handle, MYSQL_OPT_COMPRESS, nullptr);
  if ((settings.number("option") & reads_my_cnf) != 0 || settings.is_on("use_mycnf"))
    mysql_options(handle, MYSQL_READ_DEFAULT_GROUP, "odbc");
  set_up_tls(handle, settings);
  const bool by_socket = settings.text("socket") != nullptr;
  if (mysql_real_connect(handle, by_socket ? "localhost" : settings.text("server"),
                         settings.text("user"), settings.text("password"),
                         settings.text("database"), settings.number("port"),
                         settings.text("socket"), 0) == nullptr ||
      mysql_autocommit(handle, 1) != 0)
    throw Error(
        fmt::format("cannot connect to {}: {}", address.name, on_one_line(mysql_error(handle))));
  // A connection that came back by itself would have another snapshot, and my.cnf may ask for that.
  const my_bool never = 0;
  mysql_options(handle, MYSQL_OPT_RECONNECT, &never);
  return owner;
}

}  // namespace rifd2rme
