#include "changes/triggers/tracker.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "changes/triggers/mariadb/tracker.hpp"
#include "changes/triggers/postgresql/tracker.hpp"
#include "changes/triggers/sqlite/tracker.hpp"
#include "database/mariadb/mariadb_database.hpp"
#include "database/open.hpp"
#include "database/postgresql/postgresql_database.hpp"
#include "database/sqlite/sqlite_database.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

Error untrackable(std::string_view what, std::string_view reason) {
  return Error(fmt::format("{} cannot be tracked: {}", what, reason),
               "rifd2rme delta finds changes by comparison, for any mapping");
}

std::string TrackedTable::column_list(const Dialect& dialect, std::string_view prefix) const {
  std::vector<std::string> names = table->names_of(columns);
  for (std::string& name : names) name = std::string(prefix) + dialect.identifier(name);
  return join(names, ", ");
}

bool TrackedTable::logs(std::string_view column) const {
  return std::ranges::any_of(columns,
                             [&](std::size_t one) { return table->columns[one].name == column; });
}

std::string Tracker::client_script(const Script& script) const {
  return fmt::format("BEGIN;\n{};\nCOMMIT;\n", join(script, ";\n"));
}

std::unique_ptr<Tracker> open_tracker(Database& database) {
  if (auto* postgresql = dynamic_cast<PostgresqlDatabase*>(&database))
    return postgresql_tracker(postgresql->session());
  if (auto* mariadb = dynamic_cast<MariadbDatabase*>(&database))
    return mariadb_tracker(mariadb->session(), mariadb->schemas());
  auto* sqlite = dynamic_cast<SqliteDatabase*>(&database);
  if (sqlite == nullptr)
    throw untrackable("this database", "triggers are made only for SQLite, PostgreSQL and MariaDB");
  if (is_script(sqlite->connection().name()))
    throw Error("a script is loaded anew each time, so it cannot be tracked",
                "load it into an SQLite file, or use rifd2rme delta");
  return sqlite_tracker(sqlite->connection());
}

Writes writes_of(const Script& script) {
  return [&script](const auto& execute) { std::ranges::for_each(script, execute); };
}

}  // namespace rifd2rme
