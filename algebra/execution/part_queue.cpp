#include "algebra/execution/part_queue.hpp"

#include <algorithm>
#include <utility>

#include "algebra/execution/refusals.hpp"

namespace rifd2rme {
namespace {

bool is_small(const Table& table) {
  constexpr std::uint64_t max_rows = 50'000;
  return table.estimated_rows != 0 && table.estimated_rows <= max_rows;
}

}  // namespace

PartQueue::PartQueue(const ScanPlan& plan, Database& database, std::size_t threads)
    : plan_(&plan), dialect_(&database.dialect()) {
  // Many scans keep the threads busy without cutting the small ones.
  const bool has_many_scans = plan.scans.size() >= 16 * threads;
  for (const Scan& scan : plan.scans) {
    Cuts& cuts = cuts_.emplace_back();
    if (scan.table == nullptr || scan.stored_rows) continue;
    prepare_scan(scan, database);
    try {
      if (!has_many_scans || !is_small(*scan.table)) cuts = choose_cuts(scan, database, threads);
      if (scan.construct.sharing == Construct::Sharing::by_key_range)
        cuts.all_rows = database.count_rows(*scan.table);
    } catch (const Error& error) {
      throw reading_failure(scan.construct, error);
    }
  }
}

PartQueue::Cuts PartQueue::choose_cuts(const Scan& scan, Database& database, std::size_t threads) {
  if (threads == 1 || !scan.can_be_cut) return {};
  Cuts cuts{.rows = KeyRanges::usual_rows};
  if (scan.construct.sharing != Construct::Sharing::by_key_range)
    cuts.pages = database.page_ranges(*scan.table, scan.has_indexed_joins ? 0 : threads);
  if (cuts.pages.empty() && !scan.has_indexed_joins) {
    const std::uint64_t rows = database.estimate_rows(*scan.table);
    cuts.rows = rows == 0 ? 0 : std::max(cuts.rows, (rows / threads) + 1);
  }
  return cuts;
}

void PartQueue::open_next(Reader& reader) {
  const Scan& scan = plan_->scans[opened_++];
  auto open = std::make_shared<OpenScan>(OpenScan{.scan = &scan});
  current_ = open;
  given_ = 0;
  if (scan.table == nullptr) return;
  open->keys = key_sets_of(scan, reader, *dialect_);
  ranges_.emplace(*scan.table, *dialect_);
  if (scan.construct.sharing == Construct::Sharing::by_key_range)
    ranges_->narrow(reader, plan_->shard, cuts_[opened_ - 1].all_rows);
}

std::optional<Part> PartQueue::next_of_current(Reader& reader) {
  const Scan& scan = *current_->scan;
  const Cuts& cuts = cuts_[opened_ - 1];
  if (scan.table == nullptr || scan.stored_rows)
    return given_ < (scan.stored_rows ? scan.stored_rows->blocks() : 1)
               ? std::optional(Part{current_, {}, given_++})
               : std::nullopt;
  if (!cuts.pages.empty())
    return given_ < cuts.pages.size() ? std::optional(Part{current_, {cuts.pages[given_++]}})
                                      : std::nullopt;
  std::optional<sql::Expressions> range = ranges_->next(reader, cuts.rows);
  return range ? std::optional(Part{current_, std::move(*range)}) : std::nullopt;
}

std::optional<Part> PartQueue::next(Reader& reader) {
  const std::scoped_lock lock(mutex_);
  try {
    for (;; open_next(reader)) {
      if (std::optional<Part> part = current_ ? next_of_current(reader) : std::nullopt) return part;
      current_.reset();
      if (opened_ == plan_->scans.size()) return std::nullopt;
    }
  } catch (const Error& error) {
    current_.reset();
    throw reading_failure(plan_->scans[std::exchange(opened_, plan_->scans.size()) - 1].construct,
                          error);
  }
}

}  // namespace rifd2rme
