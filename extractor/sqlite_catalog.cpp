#include "extractor/sqlite_catalog.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "database/sqlite/columns.hpp"
#include "database/tracking_names.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

struct Listed {
  std::string name;
  std::string type;
  bool without_rowid = false;
  std::string definition;
};

struct DeclaredKey {
  std::string target;
  std::vector<std::string> from;
  std::vector<std::string> to;  ///< Empty for `REFERENCES t` with no column list.
};

/// SQLite itself ignores the case of ASCII letters, and of no others.
std::optional<Key> find_columns(const Table& table, const std::vector<std::string>& names) {
  Key key;
  for (const std::string& name : names) {
    const auto found = std::ranges::find_if(table.columns, [&](const Column& column) {
      return !column.is_hidden && sqlite3_stricmp(column.name.c_str(), name.c_str()) == 0;
    });
    if (found == table.columns.end()) return std::nullopt;
    key.push_back(static_cast<std::size_t>(found - table.columns.begin()));
  }
  return key;
}

class Catalog {
 public:
  Catalog(const SqliteConnection& connection, const DatabaseOptions& options)
      : connection_(&connection),
        options_(&options),

        columns_(
            connection,
            R"(SELECT name, type, "notnull", pk FROM pragma_table_xinfo(?1, 'main') WHERE hidden <> 1)"),
        indexes_(
            connection,
            R"(SELECT name, origin FROM pragma_index_list(?1, 'main') WHERE "unique" AND NOT partial)"),
        first_indexed_(
            connection,
            "SELECT cid FROM pragma_index_list(?1, 'main') list, pragma_index_info(list.name, "
            "'main') WHERE seqno = 0 AND cid >= 0 AND NOT partial"),
        index_columns_(connection,
                       "SELECT cid, coll, name FROM pragma_index_xinfo(?1, 'main') WHERE key"),
        foreign_keys_(
            connection,
            R"(SELECT id, "table", "from", "to" FROM pragma_foreign_key_list(?1, 'main'))") {}

  Schema read() {
    for (const std::string& name : options_->schemas) {
      if (ascii_lower(name) != "main")
        throw Error("there is no schema " + quote(name), R"(an SQLite database has only "main")");
    }
    const std::vector<Listed> listed = list();
    std::vector<std::string> names;
    names.reserve(listed.size());
    for (const Listed& entry : listed) {
      names.push_back(entry.name);
      by_lower_name_[ascii_lower(entry.name)] = nullptr;
    }
    const std::vector<bool> chosen = options_->tables.apply(names);

    Schema schema;
    for (std::size_t i = 0; i < listed.size(); ++i) {
      if (!chosen[i]) continue;
      by_lower_name_[ascii_lower(names[i])] = &schema.add(table(listed[i]));
    }
    for (Table& table : schema.tables()) {
      if (!table.fault.empty()) continue;
      for (const DeclaredKey& key : declared_keys(table)) add_foreign_key(table, key);
    }
    return schema;
  }

 private:
  /// Leaves out SQLite's own tables, and those in which a virtual table keeps its data.
  [[nodiscard]] std::vector<Listed> list() const {
    std::map<std::string, std::string> definitions;
    for (SqliteStatement rows(*connection_, "SELECT name, sql FROM sqlite_schema"); rows.step();)
      definitions[rows.text(0)] += rows.text(1);
    SqliteStatement rows(*connection_, R"(SELECT name, type, wr FROM pragma_table_list
      WHERE schema = 'main' AND type <> 'shadow' AND name NOT LIKE 'sqlite\_%' ESCAPE '\' ORDER BY name)");
    std::vector<Listed> listed;
    while (rows.step()) {
      if (!is_tracking_table(rows.text(0)))
        listed.push_back(
            {rows.text(0), rows.text(1), rows.integer(2) != 0, definitions[rows.text(0)]});
    }
    return listed;
  }

  Table table(const Listed& listed) {
    Table result{
        .kind = listed.type == "view" ? Table::Kind::view : Table::Kind::table,
        .name = listed.name,
        .sql = enclose(listed.name, '"'),
        .path = {{"main", true}, {listed.name, is_written_bare(listed.definition, listed.name)}}};
    try {
      add_columns_and_keys(result, listed);
    } catch (const Error& error) {
      result.fault = error.what();
    }
    return result;
  }

  void add_columns_and_keys(Table& result, const Listed& listed) {
    std::map<std::int64_t, std::size_t> key_order;
    for (columns_.with(listed.name); columns_.step();) {
      if (columns_.integer(3) != 0) key_order[columns_.integer(3)] = result.columns.size();
      Column& column =
          result.columns.emplace_back(sqlite_column(columns_.text(0), columns_.text(1), *options_));

      column.not_null = columns_.integer(2) != 0;
      column.is_stored = listed.type == "table";
      column.is_regular = is_written_bare(listed.definition, column.name);
      const std::string collation = collation_of(result, column);
      if (!is_built_in_collation(collation)) column.collation = collation;
      if (listed.type == "table" && collation == "BINARY") {
        column.compared_as = fmt::format("affinity {}", static_cast<int>(affinity_of(column)));
        // With no affinity, a column can hold 1 beside 1.0.
        if (affinity_of(column) != Affinity::none) column.exact_as = column.compared_as;
      }
    }
    for (const auto& [place, column] : key_order) result.primary_key.push_back(column);
    const bool key_is_rowid =
        !add_unique_keys(result) && !result.primary_key.empty() && listed.type == "table";

    if (key_is_rowid || listed.without_rowid) result.row_id = result.primary_key;
    for (const std::size_t column : result.primary_key) {
      if (!result.columns[column].not_null)
        result.columns[column].not_null = key_is_rowid || !holds_null(result, column);
    }
    if (result.row_id.empty()) add_row_id(result);
    if (!result.row_id.empty() && !result.is_numbered)
      result.indexed_columns = {result.row_id.front()};
    for (first_indexed_.with(listed.name); first_indexed_.step();)
      result.indexed_columns.push_back(static_cast<std::size_t>(first_indexed_.integer(0)));
    const bool is_ordered = std::ranges::none_of(result.row_id, [&](std::size_t column) {
      return has_foreign_collation(result.columns[column]);
    });
    if (listed.type == "table" && !result.is_numbered && is_ordered)
      result.range_key = result.row_id;
  }

  [[nodiscard]] std::string collation_of(const Table& table, const Column& column) const {
    const char* collation = nullptr;
    sqlite3_table_column_metadata(connection_->handle(), "main", table.name.c_str(),
                                  column.name.c_str(), nullptr, &collation, nullptr, nullptr,
                                  nullptr);
    return collation == nullptr ? "" : ascii_upper(collation);
  }

  /// Tells whether the primary key has an index, which it lacks only if it is the rowid.
  bool add_unique_keys(Table& table) {
    bool has_key_index = false;
    for (indexes_.with(table.name); indexes_.step();) {
      has_key_index = has_key_index || indexes_.text(1) == "pk";
      std::vector<std::string> names;
      bool plain = true;
      for (index_columns_.with(indexes_.text(0)); index_columns_.step();) {
        names.push_back(index_columns_.text(2));
        // Under another collation than the column's own, `=` could still match two rows.
        const std::string collation = ascii_upper(index_columns_.text(1));
        const bool is_own = collation == collation_of(table, {.name = names.back()});
        plain = plain && index_columns_.integer(0) >= 0 && is_own;
        if (!is_own && indexes_.text(1) == "pk")
          table.columns[find_columns(table, {names.back()}).value()[0]].collation = collation;
      }
      const std::optional<Key> key = find_columns(table, names);
      if (plain && key && *key != table.primary_key &&
          std::ranges::count(table.unique_keys, *key) == 0) {
        table.unique_keys.insert(table.unique_keys.begin(), *key);
      }
    }
    return has_key_index;
  }

  /// SQLite lets a primary key hold NULL, so only the rows can tell whether this one does.
  [[nodiscard]] bool holds_null(const Table& table, std::size_t column) const {
    return SqliteStatement(*connection_, fmt::format("SELECT 1 FROM {} WHERE {} IS NULL", table.sql,
                                                     enclose(table.columns[column].name, '"')))
        .step();
  }

  static void add_row_id(Table& table) {
    for (const char* name : {"rowid", "_rowid_", "oid"}) {
      if (table.kind == Table::Kind::view || find_columns(table, {name})) continue;
      table.row_id = {table.columns.size()};
      table.columns.push_back({.name = name,
                               .type = "INTEGER",
                               .kind = SqlKind::integer,
                               .not_null = true,
                               .is_stored = true,
                               .is_hidden = true});
      return;
    }
    table.number_rows();
  }

  std::vector<DeclaredKey> declared_keys(const Table& table) {
    // SQLite numbers them from the last declared to the first.
    std::map<std::int64_t, DeclaredKey, std::greater<>> by_number;
    for (foreign_keys_.with(table.name); foreign_keys_.step();) {
      DeclaredKey& key = by_number[foreign_keys_.integer(0)];
      key.target = foreign_keys_.text(1);
      key.from.push_back(foreign_keys_.text(2));
      if (foreign_keys_.storage(3) != SQLITE_NULL) key.to.push_back(foreign_keys_.text(3));
    }
    std::vector<DeclaredKey> keys;
    keys.reserve(by_number.size());
    for (auto& [number, key] : by_number) keys.push_back(std::move(key));
    return keys;
  }

  void add_foreign_key(Table& table, const DeclaredKey& declared) {
    const auto ignore = [&](std::string_view reason) {
      table.caveats.push_back(fmt::format("its foreign key ({}) gives no link, since {} {}",
                                          join(declared.from, ", "), quote(declared.target),
                                          reason));
    };
    const auto target = by_lower_name_.find(ascii_lower(declared.target));
    if (target == by_lower_name_.end()) {
      ignore("is no table");
      return;
    }
    if (target->second == nullptr) return;
    const std::optional<Key> to = declared.to.empty() ? target->second->primary_key
                                                      : find_columns(*target->second, declared.to);
    if (!to || to->size() != declared.from.size()) {
      ignore("has no such key");
      return;
    }
    const ForeignKey key{find_columns(table, declared.from).value(), target->second, *to};
    if (std::ranges::count(table.foreign_keys, key) == 0) table.foreign_keys.push_back(key);
  }

  const SqliteConnection* connection_;
  const DatabaseOptions* options_;

  SqliteStatement columns_;
  SqliteStatement indexes_;
  SqliteStatement first_indexed_;
  SqliteStatement index_columns_;
  SqliteStatement foreign_keys_;
  std::map<std::string, const Table*> by_lower_name_;  ///< Null for those not chosen.
};

}  // namespace

Schema read_sqlite_schema(const SqliteConnection& connection, const DatabaseOptions& options) {
  return Catalog(connection, options).read();
}

}  // namespace rifd2rme
