#include "algebra/fixpoint/tuples.hpp"

#include <algorithm>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme::fixpoint {
namespace {

/// How far ahead of a row the place of another is fetched into the cache.
constexpr std::size_t look_ahead = 16;

}  // namespace

void Tuples::append(std::span<const TermId> cells, std::size_t count) {
  if (count >= no_row - size_) throw Error("a predicate has more than 2^32 facts");
  cells_.insert(cells_.end(), cells.begin(), cells.end());
  size_ += static_cast<RowNumber>(count);
}

void TupleIndex::grow() {
  --shift_;
  const std::size_t mask = (2 * buckets_.size()) - 1;
  for (const Bucket bucket : std::exchange(buckets_, LargeVector<Bucket>(mask + 1))) {
    if (bucket.row == no_row) continue;
    std::size_t at = bucket.hash >> shift_;
    while (buckets_[at].row != no_row) at = (at + 1) & mask;
    buckets_[at] = bucket;
  }
}

void TupleIndex::catch_up() {
  const auto key_of = [this](RowNumber number) {
    return [this, row = (*tuples_)[number]](std::size_t i) { return row[columns_[i]]; };
  };
  for (auto row = static_cast<RowNumber>(earlier_.size()); row < tuples_->size(); ++row) {
    if (tuples_->size() - row > look_ahead)
      __builtin_prefetch(&buckets_[hash_of(key_of(row + RowNumber{look_ahead})) >> shift_]);
    const std::uint32_t hash = hash_of(key_of(row));
    Bucket& bucket = buckets_[place_of(key_of(row), hash)];
    earlier_.push_back(bucket.row);
    bucket = {hash, row};
    if (earlier_.back() == no_row && 2 * ++keys_ > buckets_.size() && shift_ != 0) grow();
  }
}

template <std::size_t fixed_width>
void TupleSet::insert_rows(std::span<const TermId> rows, std::vector<TermId>* added) {
  const std::size_t width = fixed_width != 0 ? fixed_width : width_;
  const std::size_t mask = (std::size_t{1} << bits_) - 1;
  const auto home_of = [&](std::size_t at) { return hash_of(&rows[at], width) >> (64 - bits_); };
  for (std::size_t at = 0; added != nullptr && at < std::min(rows.size(), look_ahead * width);
       at += width)
    __builtin_prefetch(&cells_[home_of(at) * width]);
  for (std::size_t at = 0; at < rows.size(); at += width) {
    const TermId* row = &rows[at];
    if (row[0] == 0) continue;
    if (const std::size_t ahead = at + (look_ahead * width);
        added != nullptr && ahead < rows.size())
      __builtin_prefetch(&cells_[home_of(ahead) * width]);
    std::size_t place = home_of(at);
    while (cells_[place * width] != 0 && !std::equal(row, row + width, &cells_[place * width]))
      place = (place + 1) & mask;
    if (cells_[place * width] != 0) continue;
    std::copy_n(row, width, &cells_[place * width]);
    for (std::size_t i = 0; added != nullptr && i < width; ++i) added->push_back(row[i]);
  }
}

void TupleSet::insert_rows_of_any_width(std::span<const TermId> rows, std::vector<TermId>* added) {
  if (width_ == 1) {
    insert_rows<1>(rows, added);
  } else if (width_ == 2) {
    insert_rows<2>(rows, added);
  } else {
    insert_rows<0>(rows, added);
  }
}

void TupleSet::insert(std::span<const TermId> rows, std::vector<TermId>& added) {
  const std::size_t most = size_ + (rows.size() / width_);
  if (10 * most > 7 * (std::size_t{1} << bits_)) {
    bits_ = static_cast<unsigned>(std::bit_width(most * 10 / 7)) + (bits_ < 16 ? 1 : 0);
    const LargeVector<TermId> old = std::exchange(cells_, LargeVector<TermId>(width_ << bits_));
    insert_rows_of_any_width(old, nullptr);
  }
  const std::size_t before = added.size();
  insert_rows_of_any_width(rows, &added);
  size_ += (added.size() - before) / width_;
}

}  // namespace rifd2rme::fixpoint
