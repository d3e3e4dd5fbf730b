#include "changes/triggers/mariadb/tracker.hpp"

#include <fmt/core.h>

#include "changes/triggers/mariadb/invariants.hpp"
#include "database/mariadb/dialect.hpp"
#include "database/mariadb/mariadb_database.hpp"
#include "kb/support/hash.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

// A trigger keeps the mode in which it was made. In this one, it copies any value.
constexpr const char* lenient_mode = "SET SESSION sql_mode = ''";

class MariadbTracker final : public Tracker {
 public:
  MariadbTracker(MariadbSession& reader, std::vector<std::string> schemas)
      : reader_(&reader),
        writer_(reader.connection().address()),
        schemas_(std::move(schemas)),
        inspector_(reader, schemas_) {
    writer_.execute(lenient_mode);
    writer_.execute("SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED");
  }

  [[nodiscard]] std::string qualified(std::string_view name) const override {
    return fmt::format("{}.{}", dialect_.identifier(schemas_.front()), name);
  }

  [[nodiscard]] bool logs_exactly(const Table& table) const override { return table.is_numbered; }

  void vet(const TrackedTables& tables, Diagnostics& diagnostics) override {
    const Cascades cascades(reader_->connection());
    std::set<std::string> parents;
    for (const TrackedTable& tracked : tables) {
      require_trackable(*tracked.table);
      for (const Cascades::Path& path : cascades.paths_to(*tracked.table))
        parents.insert(quote(path.links.back()->parent.name));
    }
    diagnostics.warn(
        {},
        "in MariaDB, TRUNCATE fires no trigger, and nor does dropping or exchanging a partition",
        inspector_.sees_rebuilding()
            ? "use DELETE; after one of those, OPTIMIZE TABLE or an ALTER TABLE that rebuilds, "
              "rifd2rme changes will ask for tracking to be started anew"
            : "use DELETE, or rifd2rme delta; without the PROCESS privilege, those cannot even be "
              "noticed");
    diagnostics.warn({},
                     "in MariaDB, writes to the tracked tables fail once the account that made the "
                     "triggers is dropped, or loses TRIGGER",
                     "make them from an account that will stay, and untrack before a table moves "
                     "to another database");
    if (!parents.empty()) {
      diagnostics.warn({},
                       fmt::format("cascades fire no triggers, so triggers on {} will read and "
                                   "lock the rows that a cascade can reach",
                                   join({parents.begin(), parents.end()}, ", ")),
                       "they may lock more than the cascade does, so transactions that delete or "
                       "renumber such rows can wait or deadlock more often");
    }
    if (inspector_.is_replica_without_triggers(tables)) {
      diagnostics.warn({},
                       "this server is a replica, and rows that it replicates fire no triggers, so "
                       "rifd2rme changes will stop at the first",
                       "track the primary, or set slave_run_triggers_for_rbr to ENFORCE here");
    }
  }

  std::string creation(std::string_view name, std::string_view columns,
                       std::string_view key) override {
    return fmt::format(
        "CREATE TABLE {} ({}, PRIMARY KEY ({})) ENGINE = InnoDB CHARACTER SET utf8mb4",
        qualified(name), replace_all(columns, "TEXT", "LONGTEXT"), key);
  }

  // The outer join lets each of the log's columns hold NULL, as the table's may come to.
  Script installation(const TrackedTables& tables) override {
    Script script;
    for (const TrackedTable& tracked : tables) {
      script.push_back(fmt::format(
          "CREATE TABLE {} ({} bigint AUTO_INCREMENT PRIMARY KEY, {} tinyint) ENGINE = InnoDB "
          "SELECT {} FROM (SELECT 1) one LEFT JOIN {} t ON FALSE LIMIT 0",
          qualified(tracked.log_name()), log_id, log_sign, tracked.column_list(dialect_, "t."),
          tracked.table->sql));
    }
    add_creations(triggers_for(tables), script);
    return script;
  }

  // No statement here can be rolled back, so writers are held off until the triggers are swapped.
  Script upgrade(const TrackedTables& tables) override {
    const std::vector<MariadbTrigger> triggers = triggers_for(tables);
    std::set<std::string> locked;
    for (const MariadbTrigger& trigger : triggers)
      locked.insert(dialect_.identifier(trigger.table.schema) + '.' +
                    dialect_.identifier(trigger.table.name));
    for (const TrackedTable& tracked : tables) locked.insert(qualified(tracked.log_name()));
    Script script{
        fmt::format("ALTER TABLE {} CONVERT TO CHARACTER SET utf8mb4", qualified(outbox_table)),
        fmt::format("LOCK TABLES {} WRITE", join({locked.begin(), locked.end()}, " WRITE, "))};
    add_creations(triggers, script);
    add_trigger_removals(script);
    for (const TrackedTable& tracked : tables) {
      for (const auto& column : rows("SHOW COLUMNS FROM " + qualified(tracked.log_name()))) {
        if (column[0] != log_id && column[0] != log_sign && !tracked.logs(column[0]))
          script.push_back(fmt::format("ALTER TABLE {} DROP {}", qualified(tracked.log_name()),
                                       dialect_.identifier(column[0])));
      }
    }
    script.emplace_back("UNLOCK TABLES");
    return script;
  }

  Script removal() override {
    Script script;
    add_trigger_removals(script);
    for (const auto& row : rows("SHOW TABLES FROM " + dialect_.identifier(schemas_.front()))) {
      if (is_tracking_table(row[0])) script.push_back("DROP TABLE " + qualified(row[0]));
    }
    return script;
  }

  Invariants invariants(const TrackedTables& tables) override {
    return inspector_.invariants(tables);
  }

  std::string definitions(const TrackedTables& tables) override {
    return inspector_.definitions(tables);
  }

  std::string schema_stamp() override {
    return join(column_of(rows(fmt::format("SELECT table_name FROM information_schema.tables WHERE "
                                           "table_schema IN ({}) ORDER BY 1",
                                           name_list(schemas_))),
                          0),
                " ");
  }

  void end_snapshot() override { reader_->end(); }

  void begin_snapshot(const TrackedTables& tables) override {
    std::vector<std::string> names;
    for (const TrackedTable& tracked : tables) names.push_back(tracked.table->sql);
    reader_->begin(names);
  }

  bool lock() override {
    return writer_
               .rows(fmt::format("SELECT GET_LOCK('rifd2rme {}', 1)", text_hash(schemas_.front())))
               .at(0)
               .at(0) == "1";
  }

  void write(const Writes& writes) override {
    writer_.execute("SET SESSION lock_wait_timeout = 60");
    writer_.in_transaction(
        [&] { writes([&](const std::string& statement) { writer_.execute(statement); }); });
  }

  // If we waited for a table, a transaction that has read it would be aborted when it came to
  // write.
  void change_schema(const Script& script) override try {
    writer_.execute("SET SESSION lock_wait_timeout = 0");
    for (const std::string& statement : script)
      retry_on_conflict([&] { writer_.execute(statement); });
  } catch (const DatabaseError&) {
    writer_.execute("UNLOCK TABLES");
    throw;
  }

  // A scan would wait for the rows of writers that have not committed.
  [[nodiscard]] std::string deletion_from(const std::string& log) const override {
    return fmt::format("DELETE {0} FROM {0} FORCE INDEX (PRIMARY)", log);
  }

  [[nodiscard]] std::string client_script(const Script& script) const override {
    return fmt::format("DELIMITER ;;\n{};;\n{};;\nDELIMITER ;\n", lenient_mode,
                       join(script, ";;\n"));
  }

 private:
  [[nodiscard]] TextRows rows(const std::string& sql) const {
    return reader_->connection().rows(sql);
  }

  [[nodiscard]] std::vector<MariadbTrigger> triggers_for(const TrackedTables& tables) const {
    const Cascades cascades(reader_->connection());
    std::vector<MariadbTrigger> triggers;
    for (const TrackedTable& tracked : tables)
      std::ranges::move(mariadb_triggers(tracked, schemas_.front(), cascades, reader_->is_mysql()),
                        std::back_inserter(triggers));
    return triggers;
  }

  void add_creations(const std::vector<MariadbTrigger>& triggers, Script& script) const {
    std::string current;
    for (const MariadbTrigger& trigger : triggers) {
      if (trigger.table.schema != current)
        script.push_back("USE " + dialect_.identifier(trigger.table.schema));
      current = trigger.table.schema;
      script.push_back(trigger.creation());
    }
  }

  void add_trigger_removals(Script& script) const {
    for (const auto& row : inspector_.own_triggers())
      script.push_back(fmt::format("DROP TRIGGER IF EXISTS {}.{}", dialect_.identifier(row[0]),
                                   dialect_.identifier(row[1])));
  }

  void require_trackable(const Table& table) const {
    const std::string engine = inspector_.engine_of(table);
    if (engine != "InnoDB")
      throw untrackable(table.describe(),
                        fmt::format("it is stored by {}, and not InnoDB", engine));
    for (const std::size_t column : table.row_id) {
      if (table.columns[column].kind == SqlKind::floating || table.columns[column].type == "BIT")
        throw untrackable(table.describe(),
                          "its key has a column of type " + table.columns[column].type);
    }
  }

  MariadbSession* reader_;
  MariadbConnection writer_;
  std::vector<std::string> schemas_;
  MariadbInspector inspector_;
  MariadbDialect dialect_{false};
};

}  // namespace

std::unique_ptr<Tracker> mariadb_tracker(MariadbSession& reader, std::vector<std::string> schemas) {
  return std::make_unique<MariadbTracker>(reader, std::move(schemas));
}

}  // namespace rifd2rme
