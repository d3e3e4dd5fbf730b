// A trigger that fails would make the application's write fail. So each catches its own errors, and
// notes a gap in the outbox.
//
// UPDATE IGNORE fires the AFTER trigger even for a row that a unique or foreign key has kept as it
// was, so an update's trigger first finds out whether it took place.
#include "changes/triggers/mariadb/triggers.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "database/mariadb/dialect.hpp"
#include "kb/support/hash.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

using Names = std::vector<std::string>;

// A deadlock ends the whole transaction, and no handler of a trigger can stop that.
constexpr const char* guarded_body = R"(BEGIN
  DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN
    DECLARE reason TEXT CHARACTER SET utf8mb4;
    DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN END;
    GET DIAGNOSTICS CONDITION 1 reason = MESSAGE_TEXT;
    INSERT INTO {} VALUES (0, CONNECTION_ID() % 2147483647, 'G', CONCAT({}, reason));
  END;
  {}
END)";

std::string backticked(std::string_view name) { return enclose(name, '`'); }

/// `form`, filled with each pair of names in turn, with `separator` between.
std::string each_pair(const Names& left, const Names& right, std::string_view form,
                      std::string_view separator = " AND ") {
  Names parts;
  for (std::size_t i = 0; i < left.size(); ++i)
    parts.push_back(fmt::format(fmt::runtime(form), backticked(left[i]), backticked(right[i])));
  return join(parts, separator);
}

std::string failure(std::string_view message) {
  return fmt::format("SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = '{}';", message);
}

class MariadbTriggerWriter {
 public:
  MariadbTriggerWriter(const TrackedTable& tracked, std::string home, bool is_mysql)
      : tracked_(&tracked),
        table_(QualifiedName::of(*tracked.table)),
        home_(std::move(home)),
        is_mysql_(is_mysql) {}

  std::vector<MariadbTrigger> triggers;

  void add_row_triggers(const Cascades& cascades) {
    const Table& table = *tracked_->table;
    on_ = table_;
    add("insert", "AFTER INSERT", logging(1, "NEW."));
    add("delete", "AFTER DELETE", logging(-1, "OLD."));
    if (!table.is_numbered) {
      add_update_by_key(table.names_of(table.row_id));
      return;
    }
    Names constrained = cascades.linked_columns(table);
    for (const Key& unique : table.unique_keys)
      std::ranges::move(table.names_of(unique), std::back_inserter(constrained));
    add_update_by_counting(constrained);
  }

  void add_cascade_triggers(const Cascades::Path& path) {
    on_ = path.links.back()->parent;
    if (path.is_deletion) {
      add("cascade", "BEFORE DELETE", logging_reached(path, -1, "OLD"));
      return;
    }
    // A change of case alone cascades too. The rows may get new keys, and of those that have such
    // keys afterwards, some may have had them before.
    const Names& key = path.links.back()->parent_columns;
    const std::string is_kept =
        each_pair(key, key, "CAST(OLD.{} AS BINARY) <=> CAST(NEW.{} AS BINARY)");
    const std::string new_key =
        fmt::format("CONCAT_WS(',', {})", each_pair(key, key, "COALESCE(SHA1(NEW.{}), '')", ", "));
    const std::string foreseen = "@rifd2rme_" + text_hash(named(on_) + new_key).substr(0, 8);
    add("cascade", "BEFORE UPDATE",
        fmt::format("IF NOT ({}) THEN\n    {}\n    {}\n  END IF;\n  SET {} = {};", is_kept,
                    logging_reached(path, -1, "OLD"), logging_reached(path, -1, "NEW"), foreseen,
                    new_key));
    add("cascade", "AFTER UPDATE",
        fmt::format(
            "IF NOT ({}) THEN\n    IF NOT (BINARY {} <=> {}) THEN {} END IF;\n    {}\n  END IF;",
            is_kept, foreseen, new_key,
            failure("IGNORE or another trigger gave a key that cascades another value than was "
                    "foreseen"),
            logging_reached(path, 1, "NEW")));
  }

 private:
  /// As a trigger on `on_` names a table.
  [[nodiscard]] std::string named(const QualifiedName& table) const {
    return (table.schema == on_.schema ? "" : backticked(table.schema) + '.') +
           backticked(table.name);
  }

  [[nodiscard]] std::string insertion() const {
    return fmt::format("INSERT INTO {} ({}, {})", named({home_, tracked_->log_name()}), log_sign,
                       tracked_->column_list(dialect_, ""));
  }

  [[nodiscard]] std::string logging(int sign, std::string_view row) const {
    return fmt::format("{} VALUES ({}, {});", insertion(), sign,
                       tracked_->column_list(dialect_, row));
  }

  [[nodiscard]] std::string logging_update() const {
    return logging(-1, "OLD.") + "\n  " + logging(1, "NEW.");
  }

  void add(std::string_view role, const std::string& event, const std::string& statements) {
    const std::string body = fmt::format(
        fmt::runtime(guarded_body), named({home_, std::string(outbox_table)}),
        enclose(replace_all(tracked_->table->describe(), "\\", "\\\\") + ": ", '\''), statements);
    const std::string name = fmt::format("{}_{}_{}", tracked_->log_name(), role,
                                         text_hash(on_.name + event + body).substr(0, 8));
    // Two foreign keys may be alike in all but their names.
    if (std::ranges::count(triggers, name, &MariadbTrigger::name) == 0)
      triggers.push_back({on_, name, event, body});
  }

  // A row that is still there under its old key was kept as it was. The statement has locked it
  // already, whereas to look for the new key would lock a gap.
  void add_update_by_key(const Names& key) {
    add("update", "AFTER UPDATE",
        fmt::format("IF {} THEN\n  {}\n  ELSEIF NOT EXISTS (SELECT 1 FROM {} t WHERE {} LOCK IN "
                    "SHARE MODE) THEN\n  {}\n  END IF;",
                    each_pair(key, key, "OLD.{} <=> NEW.{}"), logging_update(), named(table_),
                    each_pair(key, key, "t.{} = OLD.{}"), logging_update()));
  }

  // The log of a table with no key must be exact. So where a constraint may have kept the row as it
  // was, the rows with its old values are counted before and after.
  void add_update_by_counting(const Names& constrained) {
    if (constrained.empty()) {
      add("update", "AFTER UPDATE", logging_update());
      return;
    }
    const std::string is_kept = each_pair(constrained, constrained, "OLD.{} <=> NEW.{}");
    const std::string count =
        fmt::format("(SELECT count(*) FROM {} t WHERE {} LOCK IN SHARE MODE)", named(table_),
                    each_pair(constrained, constrained, "t.{} <=> OLD.{}"));
    const std::string before = fmt::format("@{}_rows", tracked_->log_name());
    add("count", "BEFORE UPDATE",
        fmt::format("IF {0} THEN SET {1} = NULL; ELSE SET {1} = {2}; END IF;", is_kept, before,
                    count));
    add("update", "AFTER UPDATE",
        fmt::format("IF {0} THEN\n  {1}\n  ELSEIF {2} IS NULL THEN {3}\n  ELSEIF {2} > {4} THEN\n  "
                    "{1}\n  END IF;",
                    is_kept, logging_update(), before,
                    failure("another trigger changed a constrained column"), count));
  }

  // The rows are locked as the cascade is about to lock them, since a weaker lock that is then
  // raised can deadlock. The server refuses that (1442) on a table that the statement itself uses.
  // In MariaDB, INSERT ... SELECT would hold the log's AUTO_INCREMENT while it waits for a row.
  [[nodiscard]] std::string logging_reached(const Cascades::Path& path, int sign,
                                            std::string_view row) const {
    const std::size_t top = path.links.size() - 1;
    std::string from = fmt::format("{} t{}", named(path.links[top]->child), top);
    for (std::size_t i = top; i-- > 0;) {
      const Cascades::Link& link = *path.links[i];
      from += fmt::format(" STRAIGHT_JOIN {} t{} ON {}", named(link.child), i,
                          each_pair(link.columns, link.parent_columns,
                                    fmt::format("t{}.{{}} = t{}.{{}}", i, i + 1)));
    }
    from += " WHERE " + each_pair(path.links[top]->columns, path.links[top]->parent_columns,
                                  fmt::format("t{}.{{}} = {}.{{}}", top, row));
    const std::string rows =
        fmt::format("{} FROM {} LOCK IN SHARE MODE", tracked_->column_list(dialect_, "t0."), from);
    if (is_mysql_) return fmt::format("{} SELECT {}, {};", insertion(), sign, rows);
    return fmt::format(R"(BEGIN
    DECLARE locked BIGINT;
    DECLARE CONTINUE HANDLER FOR 1442 BEGIN END;
    SELECT count(*) INTO locked FROM {} FOR UPDATE;
  END;
  FOR reached IN (SELECT {}) DO
    {}
  END FOR;)",
                       from, rows, logging(sign, "reached."));
  }

  const TrackedTable* tracked_;
  QualifiedName table_;
  std::string home_;
  bool is_mysql_;
  QualifiedName on_;  ///< The table whose triggers are being written.
  MariadbDialect dialect_{false};
};

}  // namespace

std::string MariadbTrigger::creation() const {
  return fmt::format("CREATE TRIGGER {} {} ON {} FOR EACH ROW {}", name, event,
                     backticked(table.name), body);
}

std::vector<MariadbTrigger> mariadb_triggers(const TrackedTable& tracked, const std::string& home,
                                             const Cascades& cascades, bool is_mysql) {
  MariadbTriggerWriter writer(tracked, home, is_mysql);
  writer.add_row_triggers(cascades);
  for (const Cascades::Path& path : cascades.paths_to(*tracked.table))
    writer.add_cascade_triggers(path);
  return std::move(writer.triggers);
}

}  // namespace rifd2rme
