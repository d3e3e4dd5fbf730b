#include "database/mariadb/session.hpp"

#include <fmt/core.h>

#include <utility>

#include "database/mariadb/cursor.hpp"
#include "database/server/server.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Rows with no key are numbered by a window function.
void require_known_version(const std::string& version, bool is_mysql) {
  const std::vector<std::string_view> parts = split(version, ".");
  const std::pair found{std::stoi(std::string(parts.at(0))), std::stoi(std::string(parts.at(1)))};
  if (found >= (is_mysql ? std::pair(8, 0) : std::pair(10, 3))) return;
  throw Error(
      fmt::format("this is {} {}, and MySQL 8.0 or MariaDB 10.3 is the oldest that can be read",
                  is_mysql ? "MySQL" : "MariaDB", split(version, "-").front()),
      "load a dump of the database into a newer server");
}

}  // namespace

std::string hex_literal(std::string_view text) {
  std::string digits;
  append_hex(digits, text);
  return fmt::format("_utf8mb4 x'{}'", digits);
}

MariadbSession::MariadbSession(ServerAddress address) : connection_(std::move(address)) {
  const std::string version = connection_.rows("SELECT VERSION()").at(0).at(0);
  is_mysql_ = version.find("MariaDB") == std::string::npos;
  require_known_version(version, is_mysql_);
  // The server must wait for as long as whatever reads our output does. Its usual limits on
  // GROUP_CONCAT and on recursion are low, and it cuts a result short at them.
  connection_.execute(
      "SET SESSION sql_mode = 'ANSI_QUOTES,PIPES_AS_CONCAT', time_zone = '+00:00', "
      "sql_select_limit = 18446744073709551615, "
      "net_write_timeout = 86400, lock_wait_timeout = 60, group_concat_max_len = 1073741824, "
      "max_error_count = 65535");
  if (!is_mysql_)
    connection_.execute(
        "SET SESSION max_recursive_iterations = GREATEST(@@max_recursive_iterations, 100000)");
  // With these, a join goes by an index if there is one, and else by hashing. At levels 3 and 4 the
  // server hashes even where it has an index, and in 10.11 it then loses rows to a rowid filter.
  if (!is_mysql_)
    connection_.execute(
        "SET SESSION join_cache_level = 6, optimizer_switch = 'mrr=off' "
        "/*M!100403 ',rowid_filter=off' */");
  connection_.execute("SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY");
}

void MariadbSession::begin(const std::vector<std::string>& tables) {
  retry_on_conflict([&] {
    connection_.execute("START TRANSACTION READ ONLY");
    is_in_transaction_ = true;
    try {
      lock(tables);
    } catch (const DatabaseError&) {
      end();
      throw;
    }
  });
}

void MariadbSession::begin_snapshot_now() {
  connection_.execute("START TRANSACTION READ ONLY, WITH CONSISTENT SNAPSHOT");
  is_in_transaction_ = true;
}

// The server looks for a deadlock as soon as a session waits, so there must be no wait at all.
void MariadbSession::lock(const std::vector<std::string>& tables) const {
  connection_.execute("SET SESSION lock_wait_timeout = 0");
  for (const std::string& table : tables) {
    try {
      connection_.execute(fmt::format("SELECT 1 FROM {} t LIMIT 0", table));
    } catch (const DatabaseError& error) {
      if (error.cause == DatabaseError::Cause::conflict ||
          error.cause == DatabaseError::Cause::lost_connection)
        throw;
    }
  }
  connection_.execute("SET SESSION lock_wait_timeout = 60");
}

void MariadbSession::end() {
  connection_.execute("ROLLBACK");
  connection_.execute("SET SESSION lock_wait_timeout = 60");
  is_in_transaction_ = false;
}

std::string parameter_variable(std::size_t number) { return fmt::format("@rifd2rme{}", number); }

void MariadbSession::stop_at(Deadline deadline) const {
  connection_.execute(fmt::format(is_mysql_ ? fmt::runtime("SET max_execution_time = {}")
                                            : fmt::runtime("SET max_statement_time = {} / 1000"),
                                  milliseconds_until(deadline)));
}

std::unique_ptr<Cursor> MariadbSession::query(const Query& query) {
  // Tables are then locked as they come, with others in hand.
  if (!is_in_transaction_) {
    begin({});
    connection_.execute("SET SESSION lock_wait_timeout = 0");
  }
  std::vector<std::string> settings;
  for (const Parameter& parameter : query.parameters) {
    std::string value = numeral_of(parameter);
    if (const auto* text = std::get_if<std::string>(&parameter)) value = hex_literal(*text);
    if (const auto* bytes = std::get_if<std::vector<char>>(&parameter))
      value = replace_all(hex_literal({bytes->data(), bytes->size()}), "_utf8mb4", "_binary");
    settings.push_back(fmt::format("{} = {}", parameter_variable(settings.size() + 1), value));
  }
  if (!settings.empty()) connection_.execute("SET " + join(settings, ", "));
  return mariadb_cursor(connection_, query);
}

bool is_mariadb(const MariadbConnection& connection) {
  return connection.rows("SELECT version() LIKE '%MariaDB%'").at(0).at(0) == "1";
}

}  // namespace rifd2rme
