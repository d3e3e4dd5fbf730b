#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "mapper/planner/passes.hpp"

namespace rifd2rme {
namespace {

// Below what any database allows in one query.
constexpr std::size_t max_rows = 48;
constexpr std::size_t max_cells = 1500;

/// The rows that multiply the scanned table's, and those that lead to them. Scans can be merged
/// only if they have the same.
std::vector<Row> multiplying_rows(const Scan& scan) {
  std::size_t count = std::min<std::size_t>(scan.rows.size(), 1);
  for (std::size_t row = 1; row < scan.rows.size(); ++row) {
    if (!scan.is_to_one(row)) count = row + 1;
  }
  return {scan.rows.begin(), scan.rows.begin() + static_cast<std::ptrdiff_t>(count)};
}

struct Merged {
  Scan scan;
  std::vector<Row> multiplying;
  std::set<CellRef> cells;

  [[nodiscard]] bool has_room_for(const Scan& other, const std::vector<Row>& others) const {
    return std::ranges::equal(multiplying, others, &Row::is_same_row) &&
           scan.rows.size() + other.rows.size() <= max_rows && cells.size() <= max_cells;
  }

  void absorb(Scan other) {
    for (std::string& note : other.notes) {
      if (std::ranges::count(scan.notes, note) == 0) scan.notes.push_back(std::move(note));
    }
    std::vector<std::size_t> places;
    for (Row& row : other.rows) {
      if (!places.empty()) row.from = places[row.from];
      places.push_back(scan.add_row(row));
    }
    for (Statement& statement : other.statements) {
      Statement::for_each_part_of(statement, [&](Expression& part) {
        if (part.kind != Expression::Kind::cell) return;
        part.cell.row = places[part.cell.row];
        cells.insert(part.cell);
      });
      scan.statements.push_back(std::move(statement));
    }
  }
};

/// Orders terms by the column of the scanned table from which they come. Constants are first, and
/// a link follows the cells of its foreign key.
std::size_t source_column(const Expression& term, const Scan& scan) {
  std::size_t last = 0;
  for_each_part(term, [&](const Expression& part) {
    if (part.kind != Expression::Kind::cell) return;
    CellRef cell = part.cell;
    while (cell.row != 0)
      cell = {scan.rows[cell.row].from, scan.rows[cell.row].from_columns.back()};
    last = std::max(last, 2 * cell.column + (part.cell.row == 0 ? 1 : 2));
  });
  return last;
}

/// Puts the statements of one subject together, in the order of the table's columns.
void sort_statements(Scan& scan) {
  std::map<std::size_t, std::size_t> subjects;
  std::vector<std::tuple<std::size_t, std::size_t, std::size_t>> order;
  for (const Statement& statement : scan.statements) {
    const bool has_graph = statement.terms.size() > Statement::graph;
    const std::size_t subject =
        mix_hash(statement.terms.front().hash(), has_graph ? statement.terms.back().hash() : 0);
    order.emplace_back(
        subjects.try_emplace(subject, subjects.size()).first->second,
        statement.is_error ? 0 : source_column(statement.terms[Statement::object], scan),
        order.size());
  }
  std::ranges::sort(order);
  std::vector<Statement> sorted;
  sorted.reserve(order.size());
  for (const auto& entry : order) sorted.push_back(std::move(scan.statements[std::get<2>(entry)]));
  scan.statements = std::move(sorted);
}

}  // namespace

void merge_scans(Plan& plan) {
  // By name, so that the order of the output does not depend on the order of firing.
  std::map<std::pair<std::string, const Table*>, std::vector<Merged>> by_table;
  for (Scan& scan : plan.scans) {
    const Table* table = scan.rows.empty() ? nullptr : scan.rows.front().table;
    std::vector<Merged>& candidates = by_table[{table == nullptr ? "" : table->name, table}];
    const std::vector<Row> multiplying = multiplying_rows(scan);
    auto merged = std::ranges::find_if(
        candidates, [&](const Merged& one) { return one.has_room_for(scan, multiplying); });
    if (merged == candidates.end())
      merged = candidates.insert(merged, {.multiplying = multiplying});
    merged->absorb(std::move(scan));
  }
  plan.scans.clear();
  for (auto& [table, candidates] : by_table) {
    for (Merged& merged : candidates) {
      Scan& scan = plan.scans.emplace_back(std::move(merged.scan));
      sort_statements(scan);
      if (scan.statements.size() > 1)
        scan.notes.push_back(
            fmt::format("merge-scans: {} rules share this scan", scan.statements.size()));
    }
  }
}

}  // namespace rifd2rme
