#include "changes/triggers/postgresql/tracker.hpp"

#include <fmt/core.h>

#include "changes/triggers/postgresql/invariants.hpp"
#include "changes/triggers/postgresql/triggers.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

// pg_publication_namespace came with PostgreSQL 15.
constexpr const char* publishes_all_sql = "SELECT pubname FROM pg_publication WHERE puballtables";
constexpr const char* publishes_schema_sql = R"( UNION ALL SELECT pubname FROM pg_publication p
  JOIN pg_publication_namespace ON pnpubid = p.oid
  WHERE pnnspid = (SELECT oid FROM pg_namespace WHERE nspname = current_schema()))";

/// It writes through the session that reads, between its snapshots. A second connection only holds
/// the lock, in a transaction, which a pooler does not hand to another client.
class PostgresqlTracker final : public Tracker {
 public:
  explicit PostgresqlTracker(const PostgresqlSession& session)
      : session_(&session),
        lock_holder_(connection().address()),
        schema_(enclose(rows("SELECT current_schema()").at(0).at(0), '"')) {}

  [[nodiscard]] std::string qualified(std::string_view name) const override {
    return fmt::format("{}.{}", schema_, name);
  }

  [[nodiscard]] bool logs_exactly(const Table& /*table*/) const override { return true; }

  void vet(const TrackedTables& tables, Diagnostics& diagnostics) override {
    for (const TrackedTable& tracked : tables) require_trackable(*tracked.table);
    if (!publication().empty()) {
      diagnostics.warn(
          {},
          fmt::format("the publication {} would send the tracking tables to subscribers that lack "
                      "them, so they are made UNLOGGED",
                      quote(publication())),
          "after a crash or a failover, rifd2rme changes will ask for tracking to be started anew");
    }
  }

  std::string creation(std::string_view name, std::string_view columns,
                       std::string_view key) override {
    return fmt::format("CREATE {}TABLE {} ({}, PRIMARY KEY ({}))",
                       publication().empty() ? "" : "UNLOGGED ", qualified(name), columns, key);
  }

  Script installation(const TrackedTables& tables) override {
    Script script;
    for (const TrackedTable& tracked : tables) {
      const PostgresqlTriggers writer(connection(), tracked, schema_);
      script.push_back(creation(tracked.log_name(), writer.log_columns(), log_id));
      script.push_back(writer.function());
      std::ranges::move(writer.triggers(), std::back_inserter(script));
    }
    return script;
  }

  // The triggers themselves are the same.
  Script upgrade(const TrackedTables& tables) override {
    Script script{
        fmt::format("ALTER TABLE {} ADD PRIMARY KEY (format)", qualified(tracking_table))};
    for (const TrackedTable& tracked : tables) {
      const PostgresqlTriggers writer(connection(), tracked, schema_);
      std::ranges::move(writer.log_upgrade(), std::back_inserter(script));
      script.push_back(writer.function());
    }
    return script;
  }

  Script removal() override {
    Script script;
    for (const auto& row : rows(fmt::format(
             "SELECT 'FUNCTION', proname, ' CASCADE' FROM pg_proc WHERE pronamespace = {0} "
             "UNION ALL SELECT 'TABLE', relname, '' FROM pg_class WHERE relnamespace = {0} "
             "AND relkind = 'r' ORDER BY 1, 2",
             enclose(schema_, '\'') + "::regnamespace"))) {
      if (is_tracking_table(row[1]))
        script.push_back(fmt::format("DROP {} {}{}", row[0], qualified(row[1]), row[2]));
    }
    return script;
  }

  Invariants invariants(const TrackedTables& tables) override {
    return postgresql_invariants(connection(), tables);
  }

  std::string definitions(const TrackedTables& tables) override {
    return postgresql_definitions(connection(), tables);
  }

  std::string schema_stamp() override {
    return rows(
               "SELECT sum(oid::bigint) FROM pg_class WHERE relpersistence <> 't' "
               "AND relkind IN ('r', 'p', 'v', 'm', 'f', 'i', 'I')")
        .at(0)
        .at(0);
  }

  // A log that was analysed when it was empty would be joined by comparing every pair of rows.
  void expect_many_entries(const TrackedTable& tracked) override {
    connection().execute("ANALYZE (SKIP_LOCKED) " + qualified(tracked.log_name()));
  }

  void end_snapshot() override { session_->end(); }

  // A snapshot from before a TRUNCATE would see an empty table and no log of that.
  void begin_snapshot(const TrackedTables& tables) override {
    std::vector<std::string> names;
    for (const TrackedTable& tracked : tables) names.push_back(tracked.table->sql);
    session_->begin(names);
    session_->set_patience(PostgresqlSession::Patience::holding_all);
  }

  // The server takes a moment to notice that the last holder has ended. At this level of isolation,
  // an idle transaction keeps no snapshot, and so does not hold up VACUUM.
  bool lock() override {
    lock_holder_.execute("BEGIN ISOLATION LEVEL READ COMMITTED");
    lock_holder_.execute("SET LOCAL idle_in_transaction_session_timeout = 0");
    const std::string sql = fmt::format("SELECT pg_try_advisory_xact_lock(hashtext({}))::int",
                                        dollar_quoted(qualified(tracking_table)));
    for (int attempt = 0; attempt < 20; ++attempt) {
      if (lock_holder_.rows(sql).at(0).at(0) == "1") return true;
      lock_holder_.execute("SELECT pg_sleep(0.05)");
    }
    return false;
  }

  void write(const Writes& writes) override {
    run(writes, PostgresqlSession::Patience::holding_all);
  }

  void change_schema(const Script& script) override {
    retry_on_conflict([&] { run(writes_of(script), PostgresqlSession::Patience::taking_locks); });
  }

 private:
  [[nodiscard]] const PostgresqlConnection& connection() const { return session_->connection(); }
  [[nodiscard]] TextRows rows(const std::string& sql) const { return connection().rows(sql); }

  void run(const Writes& writes, PostgresqlSession::Patience patience) const {
    // With that connection, the lock would be lost too.
    lock_holder_.execute("SELECT");
    const auto execute = [&](const std::string& statement) { connection().execute(statement); };
    connection().in_transaction([&] {
      if (!session_->search_path().empty())
        execute(fmt::format("SELECT set_config('search_path', {}, true)",
                            enclose(session_->search_path(), '\'')));
      execute(fmt::format("SET LOCAL lock_timeout = {}", static_cast<int>(patience)));
      writes(execute);
    });
  }

  /// One that takes every new table of our schema. Empty if there is none.
  const std::string& publication() {
    if (!publication_) {
      const bool has_schemas =
          !rows("SELECT to_regclass('pg_publication_namespace')").at(0).at(0).empty();
      const TextRows found =
          rows(std::string(publishes_all_sql) + (has_schemas ? publishes_schema_sql : ""));
      publication_ = found.empty() ? "" : found[0][0];
    }
    return *publication_;
  }

  void require_trackable(const Table& table) const {
    for (const auto& row : partition_tree(connection(), table)) {
      if (row[3] == "1") throw untrackable(table.describe(), "row security hides some of its rows");
      if (row[1] == "f" || (row[1] == "r" && row[2] != "p"))
        throw untrackable(table.describe(), "it is foreign or unlogged");
    }
    if (table.with_child_tables == nullptr &&
        !rows(fmt::format("SELECT 1 FROM pg_inherits JOIN pg_class c ON c.oid = inhrelid WHERE "
                          "inhparent = {} AND NOT relispartition",
                          regclass_of(table)))
             .empty())
      throw untrackable(table.describe(), "it has the rows of its child tables too");
  }

  const PostgresqlSession* session_;
  PostgresqlConnection lock_holder_;
  std::string schema_;  ///< As SQL names it.
  std::optional<std::string> publication_;
};

}  // namespace

std::unique_ptr<Tracker> postgresql_tracker(const PostgresqlSession& session) {
  return std::make_unique<PostgresqlTracker>(session);
}

}  // namespace rifd2rme
