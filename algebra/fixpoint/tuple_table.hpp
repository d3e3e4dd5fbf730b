// The facts of one topic and one number of terms.
//
// It grows in rounds. While a round runs, threads read its rows and indexes, and insert side by
// side. What they insert becomes rows when the round is committed.
#pragma once

#include <deque>

#include "algebra/fixpoint/tuples.hpp"

namespace rifd2rme::fixpoint {

using Round = std::uint32_t;

class TupleTable {
 public:
  /// `fixed` has a term for each position at which all its facts agree, and else 0. Only the other
  /// positions are columns.
  TupleTable(std::string relation, std::vector<TermId> fixed, std::size_t number,
             std::size_t threads);

  [[nodiscard]] const std::vector<TermId>& fixed() const { return fixed_; }
  [[nodiscard]] const Columns& positions() const { return positions_; }
  /// Empty for triples.
  [[nodiscard]] const std::string& relation() const { return relation_; }
  [[nodiscard]] bool is_of_triples() const { return relation_.empty(); }
  [[nodiscard]] std::size_t number() const { return number_; }
  [[nodiscard]] const Tuples& rows() const { return rows_; }
  /// Puts all terms of a row into `terms`.
  void read(RowNumber row, std::vector<TermId>& terms) const;

  /// Any thread may call this. A table with no columns takes one cell for a row. True if it is the
  /// first call since the last commit.
  bool insert(std::span<const TermId> cells);
  /// True if there are new rows.
  bool commit(Round round);
  [[nodiscard]] RowNumber rows_before(Round round) const;
  [[nodiscard]] Round round_of(RowNumber row) const;

  /// It is up to date until the next commit.
  const TupleIndex& index(const Columns& columns, const Dictionary& terms);
  [[nodiscard]] std::size_t bytes() const;
  /// Frees what only inserting and joining need.
  void close();

  RowNumber old_rows = 0;  ///< The others came in the last round.

 private:
  struct alignas(64) Shard {
    explicit Shard(std::size_t width) : set(width) {}
    std::mutex mutex;
    TupleSet set;
    std::vector<TermId> added;
  };

  std::vector<TermId> fixed_;
  Columns positions_;
  std::string relation_;
  std::size_t number_;
  Tuples rows_;
  std::deque<Shard> shards_;
  std::atomic<bool> has_insertions_ = false;
  std::vector<std::pair<Round, RowNumber>> starts_;  ///< The first row of each round that has any.
  std::deque<TupleIndex> indexes_;
};

}  // namespace rifd2rme::fixpoint
