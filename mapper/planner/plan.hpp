// What the mapper will do: scans of tables, and the statements that each row of a scan gives.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "database/key_ranges.hpp"
#include "mapper/loading/mapping.hpp"
#include "mapper/planner/expression.hpp"

namespace rifd2rme {

/// The table that a scan reads, or one joined to an earlier row of the scan. A joined row that is
/// not there has NULL in every column.
struct Row {
  enum class Link : std::uint8_t {
    none,      ///< The scanned table.
    forward,   ///< The earlier row's foreign key refers to this row.
    backward,  ///< This row's foreign key refers to the earlier row.
    equal,     ///< Columns are equal by SQL's `=`.
  };
  /// How the cells of a joined row are found.
  enum class Access : std::uint8_t {
    join,
    key_test,  ///< From the earlier row's own columns, if their value is among `keys`.

  };

  const Table* table = nullptr;
  Link link = Link::none;
  std::size_t from = 0;  ///< The earlier row.
  Key from_columns;
  Key columns;
  Access access = Access::join;
  IntegerRange keys;

  [[nodiscard]] bool is_same_row(const Row& other) const {
    return table == other.table && link == other.link && from == other.from &&
           from_columns == other.from_columns && columns == other.columns;
  }
};

/// An executable rule in terms of a scan's rows.
struct Statement {
  static constexpr std::size_t subject = 0;
  static constexpr std::size_t predicate = 1;
  static constexpr std::size_t object = 2;
  static constexpr std::size_t graph = 3;

  /// Subject, predicate, object and perhaps graph. For rm:error, the parts of the message.
  std::vector<Expression> terms;
  std::optional<Expression> filter;
  bool is_error = false;
  /// Whether the statement may come twice, from this rule or another.
  bool may_repeat = true;
  const ExecutableRule* origin = nullptr;

  /// Calls `visit` with each part of each term and of the filter. `S` is const or not.
  template <typename S, typename Visit>
  static void for_each_part_of(S& statement, const Visit& visit) {
    for (auto& term : statement.terms) for_each_part(term, visit);
    if (statement.filter) for_each_part(*statement.filter, visit);
  }
  /// The cells that must not be NULL for there to be a statement.
  [[nodiscard]] std::vector<CellRef> needed_cells() const;
};

struct Scan {
  /// How the shards of a run divide the scan's statements.
  enum class Sharing : std::uint8_t { none, by_key_range, by_hash };

  std::vector<Row> rows;  ///< Empty for statements that need no table.
  std::vector<Statement> statements;
  std::string where;               ///< An SQL condition that every useful row meets.
  std::vector<std::string> notes;  ///< What the passes have done.
  Sharing sharing = Sharing::none;

  [[nodiscard]] const Column& column(CellRef cell) const {
    return rows[cell.row].table->columns[cell.column];
  }
  /// Whether the joined row is at most one for each earlier row.
  [[nodiscard]] bool is_to_one(std::size_t row) const;
  /// Whether the join holds only between cells that are the same in every way.
  [[nodiscard]] bool joins_exactly(std::size_t row) const;
  /// Gives the number of the row, which is added unless the scan has it.
  std::size_t add_row(const Row& row);
};

/// It points into the schema and the executable rules.
struct Plan {
  std::vector<Scan> scans;
  std::deque<Table> queries;  ///< The tables of rm:query.
  Shard shard;

  /// Each that a scan reads or joins, once.
  [[nodiscard]] std::vector<const Table*> tables() const;
};

}  // namespace rifd2rme
