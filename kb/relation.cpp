#include "kb/relation.hpp"

#include <algorithm>
#include <numeric>

namespace rifd2rme {

Relation::Index::Index(const Relation& relation, Columns columns)
    : relation_(&relation),
      columns_(std::move(columns)),
      width_(columns_.size()),
      unique_(width_ == relation.arity_) {}

std::size_t Relation::Index::slot_of(Row row) const {
  const std::span<const Term> tuple = (*relation_)[row];
  const std::size_t mask = buckets_.size() - 1;
  std::size_t at = hash_of([&](std::size_t i) { return tuple[columns_[i]]; }) & mask;
  while (buckets_[at].row != row) at = (at + 1) & mask;
  return at;
}

std::pair<std::size_t, std::uint32_t> Relation::Index::locate_row(Row row) const {
  const std::span<const Term> tuple = (*relation_)[row];
  return locate([&](std::size_t i) { return tuple[columns_[i]]; });
}

void Relation::Index::add(Row row) {
  const auto [at, hash] = locate_row(row);
  const Row head = buckets_[at].row;
  if (links_.size() <= row) links_.resize(std::size_t{row} + 1);
  links_[row] = {head, none};
  if (head == none) {
    occupy(at, {hash, row});
  } else {
    links_[head].previous = row;
    buckets_[at].row = row;
  }
}

void Relation::Index::occupy(std::size_t at, Bucket slot) {
  buckets_[at] = slot;
  // A small table is kept sparse, since each collision costs a mispredicted branch.
  if (++keys_ * (buckets_.size() < 65536 ? 8 : 2) <= buckets_.size()) return;
  const std::vector<Bucket> old = std::exchange(buckets_, std::vector<Bucket>(2 * buckets_.size()));
  const std::size_t mask = buckets_.size() - 1;
  for (const Bucket moved : old) {
    if (moved.row == none) continue;
    std::size_t place = moved.hash & mask;
    while (buckets_[place].row != none) place = (place + 1) & mask;
    buckets_[place] = moved;
  }
}

void Relation::Index::remove(Row row) {
  const Link link = unique_ ? Link{} : links_[row];
  if (link.next != none) links_[link.next].previous = link.previous;
  if (link.previous != none) {
    links_[link.previous].next = link.next;
  } else if (link.next != none) {
    buckets_[slot_of(row)].row = link.next;
  } else {
    vacate(slot_of(row));
  }
}

// Linear probing needs no tombstones if the slots after a gap move back into it.
void Relation::Index::vacate(std::size_t at) {
  const std::size_t mask = buckets_.size() - 1;
  for (std::size_t later = (at + 1) & mask; buckets_[later].row != none;
       later = (later + 1) & mask) {
    const std::size_t displacement = (later - buckets_[later].hash) & mask;
    if (displacement >= ((later - at) & mask)) {
      buckets_[at] = buckets_[later];
      at = later;
    }
  }
  buckets_[at] = {};
  --keys_;
}

Relation::Relation(std::size_t arity) : arity_(arity) {
  Columns all(arity);
  std::iota(all.begin(), all.end(), 0U);
  indexes_.push_back(std::make_unique<Index>(*this, std::move(all)));
}

std::pair<Relation::Row, bool> Relation::insert(const Term* tuple) {
  Index& primary = *indexes_.front();
  const auto [at, hash] = primary.locate([tuple](std::size_t i) { return tuple[i]; });
  if (primary.buckets_[at].row != none) return {primary.buckets_[at].row, false};

  auto row = static_cast<Row>(live_.size());
  if (free_.empty()) {
    cells_.insert(cells_.end(), tuple, tuple + arity_);
    live_.push_back(1);
  } else {
    row = free_.back();
    free_.pop_back();
    for (std::size_t i = 0; i < arity_; ++i) cells_[(row * arity_) + i] = tuple[i];
    live_[row] = 1;
  }
  primary.occupy(at, {hash, row});
  for (std::size_t i = 1; i < indexes_.size(); ++i) indexes_[i]->add(row);
  return {row, true};
}

void Relation::erase(Row row) {
  for (const auto& index : indexes_) index->remove(row);
  live_[row] = 0;
  free_.push_back(row);
}

std::vector<Relation::Row> Relation::rows() const {
  std::vector<Row> result;
  for (Row row = 0; row < live_.size(); ++row) {
    if (live_[row] != 0) result.push_back(row);
  }
  return result;
}

const Relation::Index& Relation::index(const Columns& columns) {
  for (const auto& index : indexes_) {
    if (index->columns_ == columns) return *index;
  }
  Index& index = *indexes_.emplace_back(std::make_unique<Index>(*this, columns));
  for (const Row row : rows()) index.add(row);
  return index;
}

}  // namespace rifd2rme
