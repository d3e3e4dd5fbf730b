#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "kb/support/text.hpp"
#include "mapper/planner/passes.hpp"

namespace rifd2rme {
namespace {

/// For each row, whether anything is wanted from it but the columns that it is joined on.
std::vector<bool> rows_that_are_read(const Scan& scan) {
  std::vector<bool> read(scan.rows.size());
  for (const Row& row : scan.rows) read[row.from] = true;
  for (const Statement& statement : scan.statements) {
    Statement::for_each_part_of(statement, [&](const Expression& part) {
      if (part.kind == Expression::Kind::cell &&
          std::ranges::count(scan.rows[part.cell.row].columns, part.cell.column) == 0) {
        read[part.cell.row] = true;
      }
    });
  }
  return read;
}

class JoinDropper {
 public:
  JoinDropper(Database& database, std::size_t memory) : database_(&database), memory_(memory) {}

  void apply(Scan& scan) {
    const std::vector<bool> read = rows_that_are_read(scan);
    std::size_t memory_left = memory_;
    for (std::size_t number = 1; number < scan.rows.size(); ++number) {
      Row& row = scan.rows[number];
      if (read[number] || !row.table->is_unique(row.columns)) continue;
      const std::string link = fmt::format(
          "({}) to {}", join(scan.rows[row.from].table->names_of(row.from_columns), ", "),
          row.table->describe());
      if (const std::optional<IntegerRange> keys = integer_keys(scan, row)) {
        const std::uint64_t bytes = keys->is_dense() ? 0 : keys->span() / 8;
        if (bytes > memory_left) continue;
        memory_left -= bytes;
        row.access = Row::Access::key_test;
        row.keys = *keys;
        scan.notes.push_back(fmt::format("drop-joins: {} is tested against a {} of its keys", link,
                                         keys->is_dense() ? "range" : "bitmap"));
      }
    }
  }

 private:
  std::optional<IntegerRange> integer_keys(const Scan& scan, const Row& row) {
    const Column& from = scan.column({row.from, row.from_columns.front()});
    if (row.columns.size() != 1 || from.kind != SqlKind::integer ||
        row.table->columns[row.columns[0]].kind != SqlKind::integer ||
        scan.rows[row.from].table->kind != Table::Kind::table) {
      return std::nullopt;
    }
    const auto [entry, is_new] = ranges_.try_emplace({row.table, row.columns[0], from.type});
    if (is_new) entry->second = database_->integer_keys(from, *row.table, row.columns[0]);
    return entry->second;
  }

  Database* database_;
  std::size_t memory_;
  std::map<std::tuple<const Table*, std::size_t, std::string>, std::optional<IntegerRange>> ranges_;
};

}  // namespace

void drop_joins(Plan& plan, Database& database, std::size_t memory) {
  JoinDropper dropper(database, memory);
  for (Scan& scan : plan.scans) dropper.apply(scan);
}

}  // namespace rifd2rme
