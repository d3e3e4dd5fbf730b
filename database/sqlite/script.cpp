#include "database/sqlite/script.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "database/sqlite/foreign_dump.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// ATTACH, which VACUUM INTO uses too, and three pragmas are SQL's only ways to a file.
int deny_files(void* /*context*/, int action, const char* first, const char* second,
               const char* /*schema*/, const char* /*trigger*/) {
  if (action == SQLITE_ATTACH) {
    // A plain VACUUM attaches a temporary database with no name, which lies in memory here.
    return first != nullptr && *first == '\0' ? SQLITE_OK : SQLITE_DENY;
  }
  if (action != SQLITE_PRAGMA || second == nullptr) return SQLITE_OK;
  const std::string pragma = ascii_lower(first);
  if (pragma == "temp_store") return SQLITE_IGNORE;
  return pragma.ends_with("_store_directory") ? SQLITE_DENY : SQLITE_OK;
}

/// Where the statement starts that has only space and comments before it from `at` on.
std::size_t start_of_statement(std::string_view text, std::size_t at) {
  while (at < text.size()) {
    const std::string_view rest = text.substr(at);
    if (rest.starts_with("--")) {
      at = text.find('\n', at);
    } else if (rest.starts_with("/*")) {
      at = std::min(text.find("*/", at + 2), text.size()) + 2;
    } else if (is_space(rest.front()) || rest.front() == ';') {
      ++at;
    } else {
      return at;
    }
  }
  return text.size();
}

/// Stops a statement that never ends, or that fills the memory.
struct ScriptWatch {
  static constexpr int interval = 1000;
  static constexpr std::int64_t max_steps = 300'000'000;

  std::int64_t memory_at_start = sqlite3_memory_used();
  std::int64_t max_memory = 0;
  std::int64_t steps = 0;
  std::string excess;

  static int check(void* self) {
    auto& watch = *static_cast<ScriptWatch*>(self);
    watch.steps += interval;
    if (watch.steps > max_steps)
      watch.excess = fmt::format("this statement takes more than the limit of {} steps", max_steps);
    if (sqlite3_memory_used() - watch.memory_at_start > watch.max_memory)
      watch.excess = fmt::format("this script takes more than its limit of {} MiB of memory",
                                 watch.max_memory >> 20U);
    return static_cast<int>(!watch.excess.empty() || is_cancelled());
  }
};

Error script_failure(const Source& script, std::size_t at, sqlite3* database) {
  std::size_t offset = start_of_statement(script->text(), at);
#if SQLITE_VERSION_NUMBER >= 3038000
  if (const int token = sqlite3_error_offset(database); token >= 0)
    offset = at + static_cast<std::size_t>(token);
#endif
  if (sqlite3_errcode(database) == SQLITE_AUTH) {
    return {{script, offset}, "this statement is not allowed: a script cannot read or write files"};
  }
  const bool is_shell_command = script->text()[start_of_statement(script->text(), at)] == '.';
  return {{script, offset},
          sqlite3_errmsg(database),
          is_shell_command ? "commands of the sqlite3 shell are not SQL"
                           : foreign_script_hint(script->name(), script->text())};
}

}  // namespace

Source read_script(const std::string& path) {
  std::string bytes = read_bytes(path, largest_data_file);
  if (bytes.starts_with("SQLite format 3"))
    throw Error(path + " is an SQLite database, and no script",
                "give it a name that does not end in .sql");
  // An archive is no text, and a dump may not be UTF-8.
  refuse_foreign_dump(path, bytes);
  return decode_source(path, std::move(bytes));
}

SqliteConnection load_script(const Source& script) {
  refuse_foreign_dump(script->name(), script->text());
  SqliteConnection connection(":memory:", SQLITE_OPEN_READWRITE, script->name());
  connection.execute("PRAGMA temp_store = MEMORY");
  sqlite3* database = connection.handle();
  sqlite3_set_authorizer(database, deny_files, nullptr);
  // A script that needs an application's collation cannot build its indexes.
  sqlite3_collation_needed(database, nullptr, nullptr);

  ScriptWatch watch{.max_memory = (std::int64_t{512} << 20U) + (8 * std::ssize(script->text()))};
  sqlite3_progress_handler(database, ScriptWatch::interval, ScriptWatch::check, &watch);

  const char* const text = script->text().c_str();
  for (const char* rest = text; *rest != '\0';) {
    const auto at = static_cast<std::size_t>(rest - text);
    watch.steps = 0;
    sqlite3_stmt* prepared = nullptr;
    int status = sqlite3_prepare_v2(database, rest, -1, &prepared, &rest);
    const Handle<sqlite3_stmt, sqlite3_finalize> statement(prepared);
    while (statement && (status == SQLITE_OK || status == SQLITE_ROW))
      status = sqlite3_step(prepared);
    stop_if_cancelled();
    if (!watch.excess.empty()) {
      throw Error({script, start_of_statement(script->text(), at)}, watch.excess,
                  "if it is meant so, load the script with sqlite3, and give that database");
    }
    if (status != SQLITE_OK && status != SQLITE_DONE) throw script_failure(script, at, database);
  }
  connection.stop_at(Deadline::max());
  if (sqlite3_get_autocommit(database) == 0) connection.execute("COMMIT");
  connection.execute("PRAGMA query_only = ON");
  return connection;
}

}  // namespace rifd2rme
