#include "changes/triggers/sqlite/tracker.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <functional>
#include <map>

#include "changes/triggers/sqlite/file_lock.hpp"
#include "changes/triggers/sqlite/triggers.hpp"
#include "kb/iri.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// It does nothing, and is made after all our other triggers. VACUUM keeps triggers in their order,
/// so one of ours that comes after it was dropped and made again, as when a table is rebuilt.
constexpr std::string_view last_trigger = "rifd2rme_log_0_last";

/// The one row of the tracking table keeps this rowid until a VACUUM.
constexpr std::string_view before_vacuum = "2";

class SqliteTracker final : public Tracker {
 public:
  explicit SqliteTracker(SqliteConnection& reader) : reader_(&reader) {}

  [[nodiscard]] std::string qualified(std::string_view name) const override {
    return std::string(name);
  }

  [[nodiscard]] bool logs_exactly(const Table& /*table*/) const override { return false; }

  void vet(const TrackedTables& tables, Diagnostics& diagnostics) override {
    for (const TrackedTable& tracked : tables) {
      if (tracked.table->range_key.empty())
        throw untrackable(
            tracked.table->describe(),
            "it is virtual, hides its rowid, or has a key that only its application can compare");
      if (may_be_renumbered(*tracked.table)) {
        diagnostics.warn(
            {},
            fmt::format("{} has no key or index, so VACUUM would renumber its rows",
                        tracked.table->describe()),
            "after a VACUUM, rifd2rme changes will ask for tracking to be started anew");
      }
    }
    diagnostics.warn(
        {},
        "SQLite will refuse to drop a column that the triggers read, and a writer with no busy "
        "timeout can fail while rifd2rme changes runs",
        "untrack before you drop such a column, add a unique index or rebuild a table");
  }

  // With a key, the tracking table's rowid would not show a VACUUM.
  std::string creation(std::string_view name, std::string_view columns,
                       std::string_view /*key*/) override {
    return fmt::format("CREATE TABLE {} ({})", name, columns);
  }

  Script installation(const TrackedTables& tables) override {
    Script script;
    for (const TrackedTable& tracked : tables) script.push_back(sqlite_log(*reader_, tracked));
    add_triggers(tables, script);
    return script;
  }

  Script upgrade(const TrackedTables& tables) override {
    Script script = removal_of("trigger", is_tracking_trigger);
    add_triggers(tables, script);
    return script;
  }

  Script removal() override {
    Script script = removal_of("trigger", is_tracking_trigger);
    std::ranges::move(removal_of("table", is_tracking_table), std::back_inserter(script));
    return script;
  }

  Invariants invariants(const TrackedTables& tables) override {
    const std::string stamp = schema_stamp();
    if (std::exchange(invariants_stamp_, stamp) == stamp) return invariants_;
    invariants_.clear();
    for (const TrackedTable& tracked : tables) {
      const std::string table = tracked.table->describe();
      const auto ask = [&](const std::string& sql) { return all_values(sql, tracked.table->name); };
      // The trigger for deletions names just the logged columns, and follows their renaming.
      invariants_.push_back(
          {fmt::format(
               "{} was rebuilt, its triggers were dropped, or a column that is read was renamed",
               table),
           ask(fmt::format(
               "SELECT name || iif(name LIKE '%delete', sql, '') FROM sqlite_schema WHERE type = "
               "'trigger' "
               "AND tbl_name = ?1 COLLATE NOCASE AND name GLOB 'rifd2rme_log_*' "
               "AND rowid < (SELECT rowid FROM sqlite_schema WHERE name = '{}') ORDER BY name",
               last_trigger))});
      invariants_.push_back(
          {table + " has other unique indexes, by which REPLACE deletes rows with no trigger",
           ask("SELECT sql FROM sqlite_schema WHERE type = 'index' AND tbl_name = ?1 COLLATE "
               "NOCASE AND sql LIKE 'CREATE UNIQUE%' ORDER BY name")});
      if (!has_hidden_rowid(*tracked.table)) continue;
      // The second is for a table that has gained or lost its only index since the last round.
      const bool is_at_risk = may_be_renumbered(*tracked.table);
      invariants_.push_back({"VACUUM has renumbered the rows of " + table,
                             is_at_risk ? vacuum_mark() : std::string(before_vacuum)});
      invariants_.push_back({"VACUUM may have renumbered the rows of " + table, vacuum_mark(),
                             is_at_risk ? "no index" : "an index"});
    }
    return invariants_;
  }

  // An index that is not unique is left out.
  std::string definitions(const TrackedTables& tables) override {
    const std::string stamp = schema_stamp();
    if (std::exchange(definitions_stamp_, stamp) == stamp) return definitions_;
    definitions_.clear();
    for (const TrackedTable& tracked : tables) {
      definitions_ += all_values(
          "SELECT sql FROM sqlite_schema WHERE tbl_name = ?1 COLLATE NOCASE AND sql NOT LIKE "
          "'CREATE INDEX%' ORDER BY name",
          tracked.table->name);
      if (may_be_renumbered(*tracked.table)) definitions_ += vacuum_mark();
    }
    return definitions_;
  }

  std::string schema_stamp() override { return one_value("PRAGMA schema_version"); }

  void end_snapshot() override { reader_->roll_back(); }

  void begin_snapshot(const TrackedTables& /*tables*/) override {
    reader_->execute("BEGIN; SELECT 1 FROM sqlite_schema LIMIT 1");
  }

  bool lock() override {
    if (!lock_) lock_.emplace(reader_->name());
    return lock_->try_to_take();
  }

  void write(const Writes& writes) override {
    in_transaction(
        [&] { writes([&](const std::string& statement) { writer_->execute(statement); }); });
  }

  // A trigger cannot catch its own errors, and SQLite finds them only when a write is compiled.
  void change_schema(const Script& script) override {
    in_transaction([&] {
      const Script writes = writes_that_compile();
      run(script);
      for (const std::string& write : writes) SqliteStatement(*writer_, write);
    });
  }

 private:
  [[nodiscard]] std::string one_value(const std::string& sql) const {
    SqliteStatement statement(*reader_, sql);
    return statement.step() ? statement.text(0) : "";
  }

  [[nodiscard]] std::string all_values(const std::string& sql, const std::string& parameter) const {
    std::string text;
    SqliteStatement statement(*reader_, sql);
    for (statement.with(parameter); statement.step();) text += statement.text(0);
    return text;
  }

  [[nodiscard]] std::string vacuum_mark() const {
    return one_value(fmt::format("SELECT max(rowid) FROM {}", tracking_table));
  }

  static bool has_hidden_rowid(const Table& table) {
    return table.columns[table.row_id.front()].is_hidden;
  }

  [[nodiscard]] bool may_be_renumbered(const Table& table) const {
    return has_hidden_rowid(table) &&
           all_values("SELECT name FROM pragma_index_list(?1, 'main')", table.name).empty();
  }

  [[nodiscard]] Script removal_of(const std::string& type,
                                  bool (*is_ours)(std::string_view)) const {
    Script script;
    SqliteStatement names(*reader_, "SELECT name FROM sqlite_schema WHERE type = ?1");
    for (names.with(type); names.step();) {
      if (is_ours(names.text(0)))
        script.push_back(fmt::format("DROP {} {}", ascii_upper(type), enclose(names.text(0), '"')));
    }
    return script;
  }

  void add_triggers(const TrackedTables& tables, Script& script) {
    for (const TrackedTable& tracked : tables) {
      std::ranges::move(sqlite_triggers(*reader_, tracked), std::back_inserter(script));
      triggered_.push_back(tracked.table);
    }
    script.push_back(fmt::format("UPDATE {} SET rowid = {}", tracking_table, before_vacuum));
    script.push_back(fmt::format("CREATE TRIGGER {} BEFORE INSERT ON {} BEGIN SELECT 1; END",
                                 last_trigger, tracking_table));
  }

  /// Of the tables that are to get triggers. A write may need a function of the application's.
  [[nodiscard]] Script writes_that_compile() {
    Script writes;
    for (const Table* table : std::exchange(triggered_, {})) {
      const std::string key = enclose(table->names_of(table->row_id).front(), '"');
      for (const std::string& write : {fmt::format("INSERT INTO {} DEFAULT VALUES", table->sql),
                                       fmt::format("UPDATE {0} SET {1} = {1}", table->sql, key),
                                       "DELETE FROM " + table->sql}) {
        if (Diagnostics().collect([&] { SqliteStatement(*writer_, write); }))
          writes.push_back(write);
      }
    }
    return writes;
  }

  void run(const Script& script) {
    for (const std::string& statement : script) writer_->execute(statement);
  }

  void in_transaction(const std::function<void()>& work) {
    if (!writer_)
      writer_.emplace(file_iri(reader_->name()), SQLITE_OPEN_READWRITE, reader_->name());
    try {
      writer_->execute("BEGIN IMMEDIATE");
      work();
      writer_->execute("COMMIT");
    } catch (const std::exception&) {
      writer_->roll_back();
      throw;
    }
  }

  SqliteConnection* reader_;
  std::optional<FileLock> lock_;
  std::optional<SqliteConnection> writer_;
  std::vector<const Table*> triggered_;
  // Each of these is kept until the schema changes.
  std::string invariants_stamp_;
  Invariants invariants_;
  std::string definitions_stamp_;
  std::string definitions_;
};

}  // namespace

std::unique_ptr<Tracker> sqlite_tracker(SqliteConnection& reader) {
  return std::make_unique<SqliteTracker>(reader);
}

}  // namespace rifd2rme
