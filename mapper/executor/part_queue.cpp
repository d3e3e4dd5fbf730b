#include "mapper/executor/part_queue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "mapper/planner/refusals.hpp"

namespace rifd2rme {
namespace {

/// Whether each joined row is found through an index. If not, every part pays for the whole join.
bool has_indexed_joins(const Scan& scan, const Dialect& dialect) {
  return std::ranges::all_of(std::span(scan.rows).subspan(1), [&](const Row& row) {
    const bool has_index = row.table->is_unique(row.columns) ||
                           (dialect.indexes_foreign_keys() && row.link == Row::Link::backward);
    return row.access != Row::Access::join || (has_index && !row.table->is_numbered);
  });
}

}  // namespace

PartQueue::PartQueue(const Plan& plan, Database& database, std::size_t threads)
    : plan_(&plan), dialect_(&database.dialect()) {
  for (const Scan& scan : plan.scans) {
    Cuts& cuts = cuts_.emplace_back();
    if (scan.rows.empty()) {
      cuts.pages = {""};
      continue;
    }
    prepare_scan(scan, database);
    try {
      cuts = choose_cuts(scan, database, threads);
    } catch (const Error& error) {
      throw reading_failure(scan, error);
    }
  }
}

PartQueue::Cuts PartQueue::choose_cuts(const Scan& scan, Database& database, std::size_t threads) {
  if (threads == 1) return {};
  const Table& table = *scan.rows.front().table;
  // Every part would have to number all rows.
  if (table.is_numbered && std::ranges::count(query_of(scan, database.dialect()).selected,
                                              CellRef{0, table.row_id.front()}) != 0)
    return {};
  const bool in_small_parts = has_indexed_joins(scan, database.dialect());
  Cuts cuts{.rows = KeyRanges::usual_rows};
  if (scan.sharing != Scan::Sharing::by_key_range)
    cuts.pages = database.page_ranges(table, in_small_parts ? 0 : threads);
  if (cuts.pages.empty() && !in_small_parts) {
    const std::uint64_t rows = database.estimate_rows(table);
    cuts.rows = rows == 0 ? 0 : std::max(cuts.rows, (rows / threads) + 1);
  }
  return cuts;
}

void PartQueue::open_next(Reader& reader) {
  const Scan& scan = plan_->scans[opened_++];
  auto open = std::make_shared<OpenScan>(OpenScan{.scan = &scan});
  current_ = open;
  given_ = 0;
  if (scan.rows.empty()) return;
  open->query = query_of(scan, *dialect_);
  for (const Row& row : scan.rows)
    open->keys.push_back(row.access == Row::Access::key_test ? KeySet(row, reader, *dialect_)
                                                             : KeySet());
  ranges_.emplace(*scan.rows.front().table, *dialect_);
  if (scan.sharing == Scan::Sharing::by_key_range) ranges_->narrow(reader, plan_->shard);
}

std::optional<std::string> PartQueue::next_range(Reader& reader) {
  const Cuts& cuts = cuts_[opened_ - 1];
  if (cuts.pages.empty()) return ranges_->next(reader, cuts.rows);
  return given_ < cuts.pages.size() ? std::optional(cuts.pages[given_++]) : std::nullopt;
}

std::optional<Part> PartQueue::next(Reader& reader) {
  const std::scoped_lock lock(mutex_);
  try {
    for (;; open_next(reader)) {
      if (std::optional<std::string> range = current_ ? next_range(reader) : std::nullopt)
        return Part{current_, std::move(*range)};
      current_.reset();
      if (opened_ == plan_->scans.size()) return std::nullopt;
    }
  } catch (const Error& error) {
    current_.reset();
    throw reading_failure(plan_->scans[std::exchange(opened_, plan_->scans.size()) - 1], error);
  }
}

}  // namespace rifd2rme
