#include "algebra/fixpoint/tuple_table.hpp"

#include <algorithm>

namespace rifd2rme::fixpoint {
namespace {

Columns open_positions(const std::vector<TermId>& fixed) {
  Columns positions;
  for (std::uint32_t position = 0; position < fixed.size(); ++position) {
    if (fixed[position] == 0) positions.push_back(position);
  }
  return positions;
}

}  // namespace

TupleTable::TupleTable(std::string relation, std::vector<TermId> fixed, std::size_t number,
                       std::size_t threads)
    : fixed_(std::move(fixed)),
      positions_(open_positions(fixed_)),
      relation_(std::move(relation)),
      number_(number),
      rows_(positions_.size()) {
  const std::size_t shards =
      threads == 1 ? 1 : std::min<std::size_t>(std::bit_ceil(4 * threads), 64);
  while (shards_.size() < shards) shards_.emplace_back(std::max<std::size_t>(positions_.size(), 1));
}

void TupleTable::read(RowNumber row, std::vector<TermId>& terms) const {
  terms = fixed_;
  for (std::size_t column = 0; column < positions_.size(); ++column)
    terms[positions_[column]] = rows_[row][column];
}

bool TupleTable::insert(std::span<const TermId> cells) {
  const std::size_t width = std::max<std::size_t>(positions_.size(), 1);
  const auto insert_into = [](Shard& shard, std::span<const TermId> own) {
    const std::scoped_lock lock(shard.mutex);
    shard.set.insert(own, shard.added);
  };
  const std::size_t count = shards_.size();
  if (count == 1) {
    insert_into(shards_.front(), cells);
    return !has_insertions_.exchange(true);
  }
  static thread_local std::vector<std::vector<TermId>> dealt;
  dealt.resize(count);
  for (std::vector<TermId>& own : dealt) own.clear();
  std::size_t last = 0;
  for (std::size_t at = 0; at < cells.size(); at += width) {
    // The set goes by the high bits.
    last = (TupleSet::hash_of(&cells[at], width) >> 16U) & (count - 1);
    for (std::size_t i = 0; i < width; ++i) dealt[last].push_back(cells[at + i]);
  }
  // Threads start at different shards, and so seldom wait for each other.
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t shard = (last + i) & (count - 1);
    if (!dealt[shard].empty()) insert_into(shards_[shard], dealt[shard]);
  }
  return !has_insertions_.exchange(true);
}

bool TupleTable::commit(Round round) {
  has_insertions_ = false;
  old_rows = rows_.size();
  for (Shard& shard : shards_) {
    if (shard.added.empty()) continue;
    if (positions_.empty()) {
      rows_.append({}, 1);
    } else {
      rows_.append(shard.added, shard.added.size() / positions_.size());
    }
    constexpr std::size_t max_kept = 1 << 16;
    shard.added.clear();
    if (shard.added.capacity() > max_kept) shard.added.shrink_to_fit();
  }
  if (rows_.size() != old_rows) starts_.emplace_back(round, old_rows);
  return rows_.size() != old_rows;
}

RowNumber TupleTable::rows_before(Round round) const {
  const auto start =
      std::ranges::lower_bound(starts_, round, {}, &std::pair<Round, RowNumber>::first);
  return start == starts_.end() ? rows_.size() : start->second;
}

Round TupleTable::round_of(RowNumber row) const {
  return std::prev(std::ranges::upper_bound(starts_, row, {}, &std::pair<Round, RowNumber>::second))
      ->first;
}

const TupleIndex& TupleTable::index(const Columns& columns, const Dictionary& terms) {
  const auto known = std::ranges::find(indexes_, columns, &TupleIndex::columns);
  TupleIndex& found =
      known != indexes_.end() ? *known : indexes_.emplace_back(rows_, columns, terms);
  found.catch_up();
  return found;
}

std::size_t TupleTable::bytes() const {
  std::size_t total = rows_.size() * rows_.width() * sizeof(TermId);
  for (const Shard& shard : shards_) total += shard.set.bytes();
  for (const TupleIndex& one : indexes_) total += one.bytes();
  return total;
}

void TupleTable::close() {
  shards_.clear();
  indexes_.clear();
}

}  // namespace rifd2rme::fixpoint
