// A key's first entry in the log tells what its row was. So all that is about to change is logged
// before the change, and so before any of the application's triggers can change it again: the old
// row, every row that REPLACE could displace, for which no trigger fires, and then the new key.
#include "changes/triggers/sqlite/triggers.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "database/sql/tokens.hpp"
#include "database/sqlite/columns.hpp"
#include "database/sqlite/dialect.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

using SqlTokens = std::span<const SqlToken>;

/// The text of the tokens, with any comments between them but none at either end.
std::string text_of(SqlTokens tokens) {
  return {tokens.front().text.begin(), tokens.back().text.end()};
}

/// What is indexed, and any condition, from `CREATE INDEX i ON t (a DESC, lower(b)) WHERE c`.
struct IndexDefinition {
  std::vector<std::string> terms;
  std::string condition;
  std::set<std::string> words;  ///< In lower case, and with no quotes. The columns are among them.
};

IndexDefinition parse_index(const std::string& sql) {
  const std::vector<SqlToken> all = sql_tokens(sql);
  const SqlTokens tokens(all);
  IndexDefinition index;
  int depth = 0;
  for (std::size_t at = 0, start = 0; at < tokens.size(); ++at) {
    const SqlToken& token = tokens[at];
    if (start != 0) index.words.insert(ascii_lower(token.unquoted()));
    if (!index.condition.empty()) continue;
    if (depth == 1 && (token.is(",") || token.is(")"))) {
      const bool has_direction =
          at - start > 1 && (tokens[at - 1].is("ASC") || tokens[at - 1].is("DESC"));
      index.terms.push_back(text_of(tokens.subspan(start, at - start - (has_direction ? 1 : 0))));
    }
    depth += static_cast<int>(token.is("(")) - static_cast<int>(token.is(")"));
    if (depth == 1 && (token.is("(") || token.is(","))) start = at + 1;
    if (depth == 0 && token.is("WHERE")) index.condition = text_of(tokens.subspan(at + 1));
  }
  return index;
}

/// SQLite takes a name after DEFAULT for a string.
std::string default_expression(const std::string& written) {
  const std::vector<SqlToken> tokens = sql_tokens(written);
  const SqlToken& first = tokens.at(0);
  const bool is_keyword = first.is("NULL") || first.is("TRUE") || first.is("FALSE") ||
                          first.is("CURRENT_TIME") || first.is("CURRENT_DATE") ||
                          first.is("CURRENT_TIMESTAMP");
  const bool is_name =
      first.kind == SqlToken::Kind::quoted_name ||
      (first.kind == SqlToken::Kind::word && !is_keyword && !is_digit(first.text[0]));
  return tokens.size() == 1 && is_name ? enclose(first.unquoted(), '\'')
                                       : '(' + text_of(tokens) + ')';
}

class SqliteTriggerWriter {
 public:
  SqliteTriggerWriter(const SqliteConnection& connection, const TrackedTable& tracked)
      : connection_(&connection), tracked_(&tracked), table_(tracked.table) {
    SqliteStatement columns(
        connection,
        R"(SELECT name, iif("notnull", dflt_value, NULL), hidden FROM pragma_table_xinfo(?1, 'main'))");
    // REPLACE puts a column's default in place of a NULL that it may not hold.
    for (columns.with(table_->name); columns.step();) {
      const std::string value = "NEW." + dialect_.identifier(columns.text(0));
      new_values_[columns.text(0)] =
          columns.storage(1) == SQLITE_NULL
              ? value
              : fmt::format("coalesce({}, {})", value, default_expression(columns.text(1)));
      if (columns.integer(2) != 0) generated_.insert(columns.text(0));
    }
    has_rowid_ =
        !SqliteStatement(connection,
                         "SELECT 1 FROM pragma_table_list(?1) WHERE schema = 'main' AND wr")
             .with(table_->name)
             .step();
  }

  [[nodiscard]] Script script() {
    std::string displaced;
    for (const std::string& conflict : conflicts())
      displaced += fmt::format("  {} SELECT -1, {} FROM {} WHERE {};\n", insertion(),
                               tracked_->column_list(dialect_, ""), table_->sql, conflict);
    const std::string old_row = fmt::format("  {} VALUES (-1, {});\n", insertion(),
                                            tracked_->column_list(dialect_, "OLD."));
    return {trigger("replace", "BEFORE INSERT", displaced + new_key(true)),
            trigger("insert", "AFTER INSERT", new_key(false)),
            trigger("update", "BEFORE UPDATE",
                    use_of_all_columns() + old_row + displaced + new_key(false)),
            trigger("delete", "BEFORE DELETE", old_row)};
  }

 private:
  [[nodiscard]] std::string insertion() const {
    return fmt::format("INSERT INTO {} ({}, {})", tracked_->log_name(), log_sign,
                       tracked_->column_list(dialect_, ""));
  }

  [[nodiscard]] std::string trigger(std::string_view name, std::string_view event,
                                    const std::string& body) const {
    return fmt::format("CREATE TRIGGER {}_{} {} ON {} BEGIN\n{}END", tracked_->log_name(), name,
                       event, table_->sql, body);
  }

  /// Of a new row only the key counts. Before an insertion, a rowid that SQLite is to choose is -1.
  [[nodiscard]] std::string new_key(bool before_insertion) const {
    std::vector<std::string> names = table_->names_of(table_->row_id);
    std::vector<std::string> values;
    for (std::string& name : names) {
      const std::string column = dialect_.identifier(name);
      values.push_back(has_rowid_ ? "NEW." + column : new_values_.at(name));
      if (has_rowid_ && before_insertion)
        values.back() = fmt::format("CASE NEW.{0} WHEN -1 THEN {1} ELSE NEW.{0} END", column,
                                    next_rowid(column));
      name = column;
    }
    return fmt::format("  INSERT INTO {} ({}, {}) VALUES (1, {});\n", tracked_->log_name(),
                       log_sign, join(names, ", "), join(values, ", "));
  }

  /// No row has this key, so to log that is true even if the new row gets another.
  [[nodiscard]] std::string next_rowid(const std::string& column) const {
    int is_autoincrement = 0;
    sqlite3_table_column_metadata(connection_->handle(), "main", table_->name.c_str(),
                                  table_->names_of(table_->row_id).front().c_str(), nullptr,
                                  nullptr, nullptr, nullptr, &is_autoincrement);
    const std::string max =
        fmt::format("coalesce((SELECT max({}) FROM {}), 0)", column, table_->sql);
    if (is_autoincrement == 0) return max + " + 1";
    return fmt::format(
        "max({}, coalesce((SELECT seq FROM sqlite_sequence WHERE name = {}), 0)) + 1", max,
        enclose(table_->name, '\''));
  }

  /// Before an update, SQLite computes a generated column as if the columns that no trigger names
  /// were NULL.
  [[nodiscard]] std::string use_of_all_columns() const {
    if (!compares_generated_) return "";
    std::vector<std::string> values;
    values.reserve(new_values_.size());
    for (const auto& [name, value] : new_values_) values.push_back(value);
    return fmt::format("  SELECT {};\n", join(values, ", "));
  }

  /// For each unique index and the rowid, the rows that the new one conflicts with.
  std::vector<std::string> conflicts() {
    std::vector<std::string> found;
    if (has_rowid_)
      found.push_back(fmt::format("{0} = NEW.{0}",
                                  dialect_.identifier(table_->names_of(table_->row_id).front())));
    SqliteStatement indexes(*connection_,
                            R"(SELECT i.name, s.sql FROM pragma_index_list(?1, 'main') i
      LEFT JOIN sqlite_schema s ON s.name = i.name AND s.type = 'index' WHERE "unique")");
    for (indexes.with(table_->name); indexes.step();)
      found.push_back(conflict(indexes.text(0), parse_index(indexes.text(1))));
    return found;
  }

  std::string new_value(const std::string& column) {
    compares_generated_ = compares_generated_ || generated_.contains(column);
    return new_values_.at(column);
  }

  /// An expression may fail on a row that is outside its index, as `json_extract` does on text.
  std::string of_new_row(const std::string& expression, const IndexDefinition& index) {
    std::vector<std::string> row;
    for (const auto& [name, value] : new_values_) {
      if (index.words.contains(ascii_lower(name)))
        row.push_back(fmt::format("{} AS {}", new_value(name), dialect_.identifier(name)));
    }
    return fmt::format("(SELECT {} FROM (SELECT {}) AS {}{})", expression,
                       row.empty() ? "1" : join(row, ", "), table_->sql,
                       index.condition.empty() ? "" : " WHERE " + index.condition);
  }

  std::string conflict(const std::string& name, const IndexDefinition& index) {
    std::vector<std::string> parts;
    if (!index.condition.empty()) parts.push_back('(' + index.condition + ')');
    SqliteStatement terms(*connection_,
                          "SELECT seqno, name, coll FROM pragma_index_xinfo(?1, 'main') WHERE key");
    for (terms.with(name); terms.step();) {
      if (terms.storage(1) == SQLITE_NULL) {
        const std::string& expression = index.terms.at(static_cast<std::size_t>(terms.integer(0)));
        parts.push_back(fmt::format("({}) = {}", expression, of_new_row(expression, index)));
      } else {
        parts.push_back(fmt::format("{} = {} COLLATE {}", dialect_.identifier(terms.text(1)),
                                    new_value(terms.text(1)), dialect_.identifier(terms.text(2))));
      }
    }
    return join(parts, " AND ");
  }

  const SqliteConnection* connection_;
  const TrackedTable* tracked_;
  const Table* table_;
  SqliteDialect dialect_;
  std::map<std::string, std::string> new_values_;
  std::set<std::string> generated_;
  bool has_rowid_ = true;
  bool compares_generated_ = false;
};

}  // namespace

// Its columns keep values as the table's do, and compare as they do.
std::string sqlite_log(const SqliteConnection& connection, const TrackedTable& tracked) {
  const std::map<Affinity, std::string_view> types{{Affinity::numeric, "NUMERIC"},
                                                   {Affinity::text, "TEXT"},
                                                   {Affinity::real, "REAL"},
                                                   {Affinity::none, "BLOB"}};
  std::string sql = fmt::format("CREATE TABLE {} ({} INTEGER PRIMARY KEY, {} INTEGER",
                                tracked.log_name(), log_id, log_sign);
  for (const std::size_t number : tracked.columns) {
    const Column& column = tracked.table->columns[number];
    const char* collation = "BINARY";
    sqlite3_table_column_metadata(connection.handle(), "main", tracked.table->name.c_str(),
                                  column.name.c_str(), nullptr, &collation, nullptr, nullptr,
                                  nullptr);
    sql += fmt::format(", {} {} COLLATE {}", enclose(column.name, '"'),
                       types.at(affinity_of(column)), enclose(collation, '"'));
  }
  return sql + ')';
}

Script sqlite_triggers(const SqliteConnection& connection, const TrackedTable& tracked) {
  return SqliteTriggerWriter(connection, tracked).script();
}

}  // namespace rifd2rme
