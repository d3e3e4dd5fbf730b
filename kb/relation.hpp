// A set of tuples of terms, with hash indexes on any choice of columns.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "kb/term_table.hpp"

namespace rifd2rme {

class Relation {
 public:
  /// A tuple's number. It is given to another tuple after the first is erased.
  using Row = std::uint32_t;
  using Columns = std::vector<std::uint32_t>;
  static constexpr Row none = UINT32_MAX;

  /// Finds the rows that agree on some columns. Those rows form a chain, the newest first.
  class Index {
   public:
    Index(const Relation& relation, Columns columns);

    /// `key` has a term for each column of the index.
    [[nodiscard]] Row first(const Term* key) const;
    [[nodiscard]] Row next(Row row) const { return unique_ ? none : links_[row].next; }

   private:
    friend class Relation;
    struct Bucket {
      std::uint32_t hash = 0;
      Row row = none;
    };
    struct Link {
      Row next = none;
      Row previous = none;
    };

    /// The slot of the key whose i-th term is `key(i)`, or the free slot where it belongs.
    template <typename Key>
    std::pair<std::size_t, std::uint32_t> locate(Key key) const;
    [[nodiscard]] std::pair<std::size_t, std::uint32_t> locate_row(Row row) const;
    /// The slot of a row that is first in its chain.
    [[nodiscard]] std::size_t slot_of(Row row) const;
    template <typename Key>
    [[nodiscard]] std::uint32_t hash_of(Key key) const;
    void add(Row row);
    void occupy(std::size_t at, Bucket slot);
    void remove(Row row);
    void vacate(std::size_t at);

    const Relation* relation_;
    Columns columns_;
    std::size_t width_;
    bool unique_;
    std::vector<Bucket> buckets_ = std::vector<Bucket>(8);
    std::vector<Link> links_;
    std::size_t keys_ = 0;
  };

  explicit Relation(std::size_t arity);
  Relation(const Relation&) = delete;
  Relation& operator=(const Relation&) = delete;
  ~Relation() = default;

  /// Gives the tuple's row, and whether it is new. `tuple` does not point into this relation.
  std::pair<Row, bool> insert(const Term* tuple);
  void erase(Row row);
  [[nodiscard]] Row find(const Term* tuple) const { return indexes_.front()->first(tuple); }
  std::span<const Term> operator[](Row row) const {
    return {cells_.data() + (row * arity_), arity_};
  }
  [[nodiscard]] std::size_t size() const { return live_.size() - free_.size(); }
  [[nodiscard]] std::vector<Row> rows() const;

  /// The index on `columns`, which ascend. It is built at the first call and kept up to date.
  const Index& index(const Columns& columns);
  /// Stops keeping the indexes that `index` has built.
  void drop_indexes() { indexes_.resize(1); }

 private:
  std::size_t arity_;
  std::vector<Term> cells_;
  std::vector<std::uint8_t> live_;
  std::vector<Row> free_;
  std::vector<std::unique_ptr<Index>> indexes_;  ///< The first is on all columns.
};

// Look-ups are the reasoner's inner loop, so they are here to be inlined.
template <typename Key>
std::uint32_t Relation::Index::hash_of(Key key) const {
  // The high half of the product depends on all bits of every term.
  std::uint64_t mixed = 1;
  for (std::size_t i = 0; i < width_; ++i) mixed = (mixed + key(i).identity) * 0x9E3779B97F4A7C15U;
  return static_cast<std::uint32_t>(mixed >> 32U);
}

template <typename Key>
[[gnu::always_inline]] inline std::pair<std::size_t, std::uint32_t> Relation::Index::locate(
    Key key) const {
  const std::uint32_t hash = hash_of(key);
  const std::size_t mask = buckets_.size() - 1;
  std::size_t at = hash & mask;
  for (; buckets_[at].row != none; at = (at + 1) & mask) {
    if (buckets_[at].hash != hash) continue;
    const std::span<const Term> tuple = (*relation_)[buckets_[at].row];
    std::size_t i = 0;
    while (i < width_ && tuple[columns_[i]] == key(i)) ++i;
    if (i == width_) break;
  }
  return {at, hash};
}

inline Relation::Row Relation::Index::first(const Term* key) const {
  return buckets_[locate([key](std::size_t i) { return key[i]; }).first].row;
}

}  // namespace rifd2rme
