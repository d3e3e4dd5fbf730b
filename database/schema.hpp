// The tables, columns and keys of a database (the paper's Definition 1).
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "database/sql/name.hpp"
#include "database/sql/type.hpp"

namespace rifd2rme {

struct Column {
  std::string name;
  std::string type;  ///< In upper case, with no length.
  SqlKind kind = SqlKind::untyped;
  std::size_t padded_to = 0;  ///< The length of a CHAR(n) that is to be padded.
  bool not_null = false;
  /// It is declared NOT NULL, and the planner of the database believes that, but nothing checks it.
  bool has_unchecked_not_null = false;
  /// Between two columns with the same non-empty text here, SQL's `=` holds only for values that
  /// are the same in every way. Empty under a collation that ignores case, for one.
  std::string exact_as;
  /// Between two columns with the same non-empty text here, SQL's `=` is the equality by which each
  /// of them can be unique.
  std::string compared_as;
  /// As SQL names it, where a comparison may have to: two different collations may not compare,
  /// and SQLite's keys may have another than their columns.
  std::string collation;
  bool is_stored = false;   ///< In SQLite: it is a table's, so its affinity has had its effect.
  bool is_hidden = false;   ///< It identifies a row, but is no part of the user's schema.
  bool is_encoded = false;  ///< Its cells are in a form of our own, which tells a user nothing.
  bool is_regular = false;  ///< Whether its name was declared with no quotes.
  /// The most bits of an integer, apart from its sign, where that is known.
  unsigned bits = 0;

  /// The most characters, bytes or bits of a value, where that is known.
  std::uint64_t length = 0;

  /// What --rich-values makes of it, where its type's name does not tell.
  std::string rich_datatype;

  bool operator==(const Column&) const = default;
};

/// Columns of one table, by their place in it.
using Key = std::vector<std::size_t>;

struct Table;

/// It tells how rows are linked, and not that the target row exists: every database has a way to
/// turn its checks off that leaves no trace.
struct ForeignKey {
  Key columns;
  const Table* target = nullptr;
  Key target_columns;

  bool operator==(const ForeignKey&) const = default;
};

struct Table {
  enum class Kind : std::uint8_t { table, view, query };
  Kind kind = Kind::table;
  std::string name;  ///< What facts and IRIs call it: `schema.name` outside the default schema.
  std::string sql;   ///< What stands for it after FROM.
  std::vector<SqlName> path;  ///< Its catalog and schema, as far as it has them, and its own name.
  /// What messages call it, if not by its kind and name.
  std::string label;
  /// Rules can name a partition, or an extension's table, but the schema's facts leave it out.
  bool has_facts = true;
  /// Why it cannot be read, if it cannot. That is an error only to a mapping that reads it.
  std::string fault;
  /// Warnings for a mapping that reads it.
  std::vector<std::string> caveats;
  /// A parent in PostgreSQL has only its own rows, for which its keys hold. This table has those of
  /// its child tables too, and is what the name means in SQL.
  std::shared_ptr<Table> with_child_tables;
  std::vector<std::string> child_tables;  ///< Their names.
  std::uint64_t estimated_rows = 0;       ///< By a server's statistics.
  std::vector<Column> columns;
  Key primary_key;
  std::vector<Key> unique_keys;
  std::vector<ForeignKey> foreign_keys;  ///< In the order of their declaration.
  /// In SQLite: those with which an index starts.
  Key indexed_columns;

  /// Tells apart all rows, even equal ones.
  Key row_id;
  /// For a file: the hidden column that has the line on which each row starts.
  std::optional<std::size_t> line_column;
  /// Whether `row_id` is a hidden column that a query has to add by numbering the rows.
  bool is_numbered = false;
  /// Columns that hold no NULL, and by whose ranges the database finds rows quickly. May be empty.
  Key range_key;

  /// Gives the table a hidden column as its `row_id`, for a query to fill.
  void number_rows();
  /// A name that is not UTF-8 becomes a `fault`, and is escaped so that facts can hold it.
  void set_aside_unless_utf8();
  /// Whether at most one row has given values, none of them NULL, in these columns.
  [[nodiscard]] bool is_unique(const Key& key) const;
  [[nodiscard]] std::vector<std::string> names_of(const Key& key) const;
  [[nodiscard]] Key visible_columns() const;
  [[nodiscard]] std::vector<std::string> column_names() const {
    return names_of(visible_columns());
  }
  /// An exact match, else the only match that ignores case.
  [[nodiscard]] std::optional<std::size_t> find_column(std::string_view wanted,
                                                       bool exactly = false) const;
  /// The one column that matches best.
  [[nodiscard]] std::optional<std::size_t> find_column(const SqlName& wanted, bool strict) const;
  /// `table "name"`, `view "name"` or `the query "SELECT ..."`
  [[nodiscard]] std::string describe() const;
  /// Whether the other, which may be of another schema, has the same columns and keys.
  [[nodiscard]] bool is_defined_as(const Table& other) const;
};

/// Foreign keys point into the schema, so it moves but is not copied.
class Schema {
 public:
  Schema() = default;
  Schema(Schema&&) = default;  // NOLINT(*-noexcept-move-constructor): a deque allocates
  Schema& operator=(Schema&&) = default;
  ~Schema() = default;

  Table& add(Table table);
  [[nodiscard]] const std::deque<Table>& tables() const { return tables_; }
  std::deque<Table>& tables() { return tables_; }
  /// An exact match, else the only match that ignores case.
  [[nodiscard]] const Table* find(std::string_view name, bool exactly = false) const;
  /// The one table that a qualified name matches best. The default schema comes before others.
  [[nodiscard]] const Table* find(const std::vector<SqlName>& path, bool strict) const;
  [[nodiscard]] std::vector<std::string> table_names() const;

 private:
  std::deque<Table> tables_;
  std::unordered_multimap<std::string, const Table*> by_folded_name_;
  std::unordered_multimap<std::string, const Table*> by_folded_own_name_;
};

}  // namespace rifd2rme
