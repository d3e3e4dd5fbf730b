#include "changes/triggers/mariadb/invariants.hpp"

#include <fmt/core.h>

#include "database/mariadb/mariadb_database.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// The condition on `information_schema` for one table. `schema_column` is such as `table_schema`.
std::string is_table(const QualifiedName& table, std::string_view schema_column = "table_schema",
                     std::string_view name_column = "table_name") {
  return fmt::format("{} = {} AND {} = {}", schema_column, hex_literal(table.schema), name_column,
                     hex_literal(table.name));
}

}  // namespace

Invariants MariadbInspector::invariants(const TrackedTables& tables) const {
  Invariants found;
  for (const TrackedTable& tracked : tables) {
    const std::string table = tracked.table->describe();
    if (const std::optional<std::string> id = table_ids({tracked}))
      found.push_back({table + " was truncated or rebuilt, or its partitions were changed", *id});
    found.push_back({table + " is no longer stored by InnoDB", engine_of(*tracked.table)});
    add_column_invariants(tracked, found);
  }
  add_trigger_invariants(tables, found);
  const std::string replicated = replicated_so_far();
  found.push_back(
      {"this server has replicated rows, which fire no triggers unless slave_run_triggers_for_rbr "
       "is ENFORCE",
       replicated, is_replica_without_triggers(tables) ? replicated : "triggers fire"});
  return found;
}

std::string MariadbInspector::engine_of(const Table& table) const {
  return rows("SELECT engine FROM information_schema.tables WHERE " +
              is_table(QualifiedName::of(table)))
      .at(0)
      .at(0);
}

// A column that is dropped and added again leaves no trace but its place among the others.
void MariadbInspector::add_column_invariants(const TrackedTable& tracked,
                                             Invariants& invariants) const {
  const std::string table = tracked.table->describe();
  std::string logged_so_far;
  for (const auto& row :
       rows(fmt::format("SELECT column_name, column_type, collation_name, generation_expression "
                        "FROM information_schema.columns WHERE {} ORDER BY ordinal_position",
                        is_table(QualifiedName::of(*tracked.table))))) {
    invariants.push_back({fmt::format("a column that stood beside {} in {} was replaced or moved",
                                      quote(row[0]), table),
                          logged_so_far});
    if (!tracked.logs(row[0])) continue;
    invariants.push_back(
        {fmt::format("column {} of {} has another type or expression", quote(row[0]), table),
         join(row, " ")});
    logged_so_far += quote(row[0]);
  }
}

void MariadbInspector::add_trigger_invariants(const TrackedTables& tables,
                                              Invariants& invariants) const {
  std::map<QualifiedName, std::string> created;
  for (const auto& row : own_triggers()) created[{row[0], row[1]}] = row[2];
  const Cascades cascades(session_->connection());
  for (const TrackedTable& tracked : tables) {
    bool is_missing = false;
    for (const MariadbTrigger& trigger :
         mariadb_triggers(tracked, schemas_.front(), cascades, session_->is_mysql())) {
      const auto installed = created.find({trigger.table.schema, trigger.name});
      if (installed == created.end()) {
        is_missing = true;
      } else {
        invariants.push_back(
            {fmt::format("the trigger {} was made anew", trigger.name), installed->second});
      }
    }
    invariants.push_back(
        {fmt::format("a trigger that logs {} was dropped, or a new key or cascade needs another",
                     tracked.table->describe()),
         "", "", is_missing});
  }
}

// The next automatic number, and indexes that are not unique, are left out.
std::string MariadbInspector::definitions(const TrackedTables& tables) const {
  std::string text = table_ids(tables).value_or("");
  for (const TrackedTable& tracked : tables) {
    const std::string definition = rows("SHOW CREATE TABLE " + tracked.table->sql).at(0).at(1);
    for (const std::string_view line : split(definition, "\n")) {
      if (line.starts_with("  ") && !line.starts_with("  KEY"))
        text += line.substr(0, line.find_last_not_of(',') + 1);
    }
  }
  for (const auto& row : own_triggers()) text += join(row, " ");
  return text;
}

// A trigger may be in another database, beside those of that database's own tracking.
TextRows MariadbInspector::own_triggers() const {
  const std::string& home = schemas_.front();
  const std::string into_home = fmt::format("INSERT INTO {}.", enclose(home, '`'));
  TextRows found = rows(fmt::format(
      "SELECT trigger_schema, trigger_name, created FROM information_schema.triggers WHERE "
      "LOCATE({}, action_statement) OR trigger_schema = {} AND LOCATE({}, action_statement) "
      "OR LOCATE({}, action_statement) OR action_statement LIKE 'SET @rifd2rme%' AND "
      "trigger_schema IN ({}) ORDER BY 1, 2",
      hex_literal(into_home + enclose(outbox_table, '`')), hex_literal(home),
      hex_literal("INSERT INTO " + enclose(outbox_table, '`')),
      hex_literal(into_home + "rifd2rme_log_"), name_list(schemas_)));
  std::erase_if(found, [](const auto& row) { return !is_tracking_trigger(row[1]); });
  return found;
}

// InnoDB gives a table a new id when it is truncated or rebuilt.
std::optional<std::string> MariadbInspector::table_ids(const TrackedTables& tables) const try {
  const auto in_file_name = [](const SqlName& name) {
    return fmt::format("CAST(CONVERT({} USING filename) AS BINARY)", hex_literal(name.text));
  };
  std::string names = "''";
  for (const TrackedTable& tracked : tables)
    names += fmt::format(", CONCAT({}, '/', {})", in_file_name(tracked.table->path.front()),
                         in_file_name(tracked.table->path.back()));
  return join(
      column_of(rows(fmt::format("SELECT table_id FROM information_schema.innodb_sys_tables WHERE "
                                 "BINARY SUBSTRING_INDEX(name, '#', 1) IN ({}) ORDER BY 1",
                                 names)),
                0),
      " ");
} catch (const DatabaseError&) {
  return std::nullopt;
}

// MariaDB keeps this position whether or not the replica connects by it.
std::string MariadbInspector::replicated_so_far() const {
  return session_->is_mysql() ? "" : rows("SELECT @@gtid_slave_pos").at(0).at(0);
}

// YES and LOGGING run triggers only where the primary's table has none.
bool MariadbInspector::is_replica_without_triggers(const TrackedTables& tables) const {
  if (replicated_so_far().empty()) return false;
  const std::string setting = rows("SELECT @@slave_run_triggers_for_rbr").at(0).at(0);
  if (setting == "NO" || setting == "ENFORCE") return setting == "NO";
  return std::ranges::any_of(tables, [&](const TrackedTable& tracked) {
    return !std::ranges::all_of(
        column_of(rows("SELECT trigger_name FROM information_schema.triggers WHERE " +
                       is_table(QualifiedName::of(*tracked.table), "event_object_schema",
                                "event_object_table")),
                  0),
        is_tracking_trigger);
  });
}

}  // namespace rifd2rme
