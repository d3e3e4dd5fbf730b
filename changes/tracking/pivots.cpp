#include "changes/tracking/pivots.hpp"

#include <fmt/core.h>

#include "changes/tracking/tracked_plan.hpp"
#include "database/packed_rows.hpp"

namespace rifd2rme {

using Home = RowVersions::Home;

Pivots::Neighbours Pivots::follow(std::size_t row, bool downwards, const Versions& known) {
  const std::size_t near = downwards ? scan_->rows[row].from : row;
  const std::size_t far = downwards ? row : scan_->rows[row].from;
  const std::string near_alias = fmt::format("t{}", near);
  RowVersions& starts = versions_of(near);
  RowVersions& ends = versions_of(far);
  Neighbours found;
  for (const auto& [start, end] : {std::pair{Home::table, Home::table},
                                   {Home::table, Home::log},
                                   {Home::log, Home::table},
                                   {Home::log, Home::log}}) {
    if (known.empty() || !ends.has_any_in(end)) continue;
    Query query;
    starts.select(start, near_alias, query);
    ends.select(end, fmt::format("t{}", far), query);
    query.sql +=
        fmt::format(" FROM {} {} JOIN {} t{} ON {} WHERE ", starts.source(start), near_alias,
                    ends.source(end), far, join_condition(*scan_, row, database_->dialect()));
    std::vector<Cell> cells(query.columns.size());
    for (const std::string& condition : starts.conditions(start, near_alias, known)) {
      for (const auto cursor = database_->query({query.sql + condition, query.columns});
           cursor->next(cells);) {
        std::span<const Cell> rest = cells;
        RowVersion* from = starts.take(start, rest);
        if (RowVersion* to = ends.take(end, rest)) found[from].insert(to);
      }
    }
  }
  ends.count_copies();
  return found;
}

Versions Pivots::changed_in_read_columns(std::size_t row) {
  const Versions& changed = versions_of(row).changed();
  if (changed.empty()) return {};
  const Key columns = columns_read(*scan_, row);
  std::map<std::string, std::pair<std::int64_t, Versions>> alike;
  ByteBuffer read;
  for (RowVersion* version : changed) {
    read.clear();
    for (const std::size_t column : columns) pack_cell(read, version->cells[column]);
    auto& [growth, versions] = alike[std::string(read.view())];
    growth += version->now - version->before;
    versions.push_back(version);
  }
  Versions result;
  for (const auto& [cells, group] : alike) {
    if (group.first != 0) result.insert(result.end(), group.second.begin(), group.second.end());
  }
  return result;
}

std::set<RowVersion*> Pivots::relevant(bool of_any_change) {
  std::vector<std::set<RowVersion*>> reached(scan_->rows.size());
  for (std::size_t row = scan_->rows.size(); row-- > 0;) {
    const Versions changed =
        of_any_change ? versions_of(row).changed() : changed_in_read_columns(row);
    reached[row].insert(changed.begin(), changed.end());
    if (row == 0) break;
    for (auto& [version, parents] : follow(row, false, {reached[row].begin(), reached[row].end()}))
      reached[scan_->rows[row].from].merge(parents);
  }
  return std::move(reached.front());
}

void Pivots::load(const std::set<RowVersion*>& pivots) {
  joined_.assign(1, {{nullptr, pivots}});
  for (std::size_t row = 1; row < scan_->rows.size(); ++row) {
    std::set<RowVersion*> parents;
    for (const auto& [earlier, versions] : joined_[scan_->rows[row].from])
      parents.insert(versions.begin(), versions.end());
    joined_.push_back(follow(row, true, {parents.begin(), parents.end()}));
  }
}

// As in the scan's SQL, a joined row that is not there has NULL in every column.
void Pivots::join_from(std::vector<Copy>& chosen, std::int64_t RowVersion::* state,
                       const std::function<void()>& emit) const {
  const std::size_t row = chosen.size();
  if (row == scan_->rows.size()) {
    emit();
    return;
  }
  bool is_there = false;
  const auto found = joined_[row].find(row == 0 ? nullptr : chosen[scan_->rows[row].from].version);
  chosen.emplace_back();
  for (RowVersion* version :
       found == joined_[row].end() ? std::set<RowVersion*>() : found->second) {
    for (std::int64_t number = 1; number <= version->*state; ++number) {
      chosen.back() = {version, number};
      is_there = true;
      join_from(chosen, state, emit);
    }
  }
  if (!is_there && row != 0) join_from(chosen, state, emit);
  chosen.pop_back();
}

void Pivots::pack(const std::vector<Copy>& chosen, ByteBuffer& out) const {
  for (const CellRef place : open_->query.selected) {
    const auto [version, number] = chosen[place.row];
    Cell cell = version == nullptr ? Cell() : version->cells[place.column];
    std::string label;
    // As `Dialect::numbered` has it.
    if (version != nullptr && scan_->rows[place.row].table->is_numbered &&
        scan_->column(place).is_hidden)
      cell.bytes = label = fmt::format("{}n{}", cell.bytes, number);
    pack_cell(out, cell);
  }
}

void Pivots::make_lines(std::int64_t RowVersion::* state, RunContext& context,
                        const std::function<void(const CollectedLines&)>& take) {
  LineMaker maker(*open_, context);
  ByteBuffer row;
  std::vector<Copy> chosen;
  join_from(chosen, state, [&] {
    row.clear();
    pack(chosen, row);
    PackedCursor cursor(row.view(), 1);
    maker.clear();
    maker.add_row(cursor);
    take(maker.lines());
  });
  maker.add_findings();
}

}  // namespace rifd2rme
