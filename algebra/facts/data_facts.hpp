// Facts about the rows, which let the passes prove more than the schema does. Each is found once.
#pragma once

#include <map>

#include "algebra/facts/stored_rows.hpp"
#include "algebra/plan.hpp"
#include "algebra/term_template.hpp"

namespace rifd2rme {

class DataFacts {
 public:
  enum class Effort : std::uint8_t {
    any_state,  ///< No row is read, so the facts hold in every state of the database.
    ranges,     ///< The database may be asked for the range of a table's column.
    all,        ///< Columns may be read whole, and opaque queries are run.
  };

  /// `constructs` tell which columns of an opaque query are worth keeping.
  DataFacts(Database& database, Effort effort, const Constructs& constructs = {},
            std::size_t memory = 0);

  /// Whether no two values of the column have one lexical form.
  bool has_distinct_lexical_forms(const ColumnRef& column);
  bool has_only_digits(const ColumnRef& column);
  bool never_starts_with(const ColumnRef& column, const std::string& text);
  /// The range of `key`, if `from` equals one of its values just when it is one of those integers.
  /// Unless the values are unique, its `count` is more than the range can hold.
  std::optional<IntegerRange> integer_keys(const ColumnRef& from, const ColumnRef& key);
  /// Whether the terms, whose cells are columns of the table, are the same for no two of its rows.
  bool identify_rows(const Table& table, const std::vector<const TermTemplate*>& terms);
  /// Null unless the rows of this opaque query have been read for some fact.
  [[nodiscard]] std::shared_ptr<const StoredRows> stored_rows(const Table& table) const;

 private:
  using TableColumn = std::pair<const Table*, std::size_t>;

  /// Finds a fact unless it is `known`. A failure is put down to a rule that reads the table.
  template <typename Map, typename Find>
  typename Map::mapped_type remembered(const Table& table, Map& known,
                                       const typename Map::key_type& key, const Find& find);
  /// Null for a table, and where the query may not be run.
  const StoredRows* store(const Table& table);
  bool holds_integers(const ColumnRef& column);
  bool have_distinct_hashes(const Table& table, const std::vector<const TermTemplate*>& terms);

  Database* database_;
  Effort effort_;
  std::size_t memory_;
  std::map<const Table*, const ExecutableRule*> readers_;
  std::map<const Table*, std::set<std::size_t>> columns_read_;  ///< Of opaque queries.
  std::map<const Table*, std::shared_ptr<const StoredRows>> stored_;
  std::map<TableColumn, bool> distinct_forms_;
  std::map<TableColumn, bool> only_digits_;
  std::map<std::pair<TableColumn, std::string>, bool> absent_starts_;
  std::map<std::pair<TableColumn, std::string>, std::optional<IntegerRange>> ranges_;
  std::map<std::pair<const Table*, std::string>, bool> identifying_;
};

}  // namespace rifd2rme
