// Rows of numbered terms, and hash indexes on them.
#pragma once

#include <span>

#include "algebra/fixpoint/dictionary.hpp"

namespace rifd2rme::fixpoint {

using RowNumber = std::uint32_t;
using Columns = std::vector<std::uint32_t>;
inline constexpr RowNumber no_row = UINT32_MAX;

/// The high bits depend on all bits of every term.
constexpr std::uint64_t add_to_hash(std::uint64_t hash, TermId term) {
  return (std::rotl(hash, 23) + term + 1) * 0x9E3779B97F4A7C15U;
}

/// Rows are only added.
class Tuples {
 public:
  explicit Tuples(std::size_t width) : width_(width) {}

  /// `cells` are whole rows, of which there are `count`.
  void append(std::span<const TermId> cells, std::size_t count);
  const TermId* operator[](RowNumber row) const { return cells_.data() + (row * width_); }
  [[nodiscard]] RowNumber size() const { return size_; }
  [[nodiscard]] std::size_t width() const { return width_; }

 private:
  std::size_t width_;
  RowNumber size_ = 0;
  LargeVector<TermId> cells_;
};

/// Finds the rows that have given values in some columns. They form a chain, the newest first.
class TupleIndex {
 public:
  TupleIndex(const Tuples& tuples, Columns columns, const Dictionary& terms)
      : tuples_(&tuples), columns_(std::move(columns)), terms_(&terms) {}

  /// Takes in the rows that were added since the last call.
  void catch_up();

  /// `key(i)` is the term for the i-th column.
  template <typename Key>
  [[nodiscard]] RowNumber first(const Key& key) const {
    return buckets_[place_of(key, hash_of(key))].row;
  }
  [[nodiscard]] RowNumber next(RowNumber row) const { return earlier_[row]; }
  [[nodiscard]] const Columns& columns() const { return columns_; }
  [[nodiscard]] std::size_t bytes() const {
    return (buckets_.size() * sizeof(Bucket)) + (earlier_.size() * sizeof(RowNumber));
  }

  /// Calls `visit` with the first row of each chain.
  template <typename Visit>
  void for_each_chain(const Visit& visit) const {
    for (const Bucket bucket : buckets_) {
      if (bucket.row != no_row) visit(bucket.row);
    }
  }

 private:
  struct Bucket {
    std::uint32_t hash = 0;
    RowNumber row = no_row;
  };

  template <typename Key>
  [[nodiscard]] std::uint32_t hash_of(const Key& key) const {
    std::uint64_t hash = 0;
    for (std::size_t i = 0; i < columns_.size(); ++i)
      hash = add_to_hash(hash, terms_->identity(key(i)));
    return static_cast<std::uint32_t>(hash >> 32U);
  }

  template <typename Key>
  [[nodiscard]] std::size_t place_of(const Key& key, std::uint32_t hash) const {
    for (std::size_t at = hash >> shift_;; at = (at + 1) & (buckets_.size() - 1)) {
      if (buckets_[at].row == no_row) return at;
      if (buckets_[at].hash != hash) continue;
      const TermId* row = (*tuples_)[buckets_[at].row];
      std::size_t i = 0;
      while (i < columns_.size() && terms_->identity(row[columns_[i]]) == terms_->identity(key(i)))
        ++i;
      if (i == columns_.size()) return at;
    }
  }

  void grow();

  const Tuples* tuples_;
  Columns columns_;
  const Dictionary* terms_;
  LargeVector<Bucket> buckets_ = LargeVector<Bucket>(2);
  unsigned shift_ = 31;  ///< A hash's high bits choose its bucket.
  std::size_t keys_ = 0;
  LargeVector<RowNumber> earlier_;
};

/// Tells which rows are new. It holds them itself, so that a test misses the cache only once.
class TupleSet {
 public:
  explicit TupleSet(std::size_t width) : width_(width) {}

  static std::uint64_t hash_of(const TermId* row, std::size_t width) {
    std::uint64_t hash = 0;
    for (std::size_t i = 0; i < width; ++i) hash = add_to_hash(hash, row[i]);
    return add_to_hash(hash >> 29U, 0);
  }

  /// Appends those of the rows that are new to `added`. The width is not 0.
  void insert(std::span<const TermId> rows, std::vector<TermId>& added);
  [[nodiscard]] std::size_t bytes() const { return cells_.size() * sizeof(TermId); }

 private:
  /// `fixed_width` is 0 if it is only known at run time.
  template <std::size_t fixed_width>
  void insert_rows(std::span<const TermId> rows, std::vector<TermId>* added);
  void insert_rows_of_any_width(std::span<const TermId> rows, std::vector<TermId>* added);

  std::size_t width_;
  LargeVector<TermId> cells_;  ///< A free place starts with 0.
  unsigned bits_ = 0;          ///< There are two to this many places.
  std::size_t size_ = 0;
};

}  // namespace rifd2rme::fixpoint
