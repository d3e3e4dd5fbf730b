// Cuts a table into ranges of its key, for threads and for shards.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "database/database.hpp"

namespace rifd2rme {

/// One of several runs that together make the whole output.
struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 1;
};

/// The bounds are keys that the table has, so ranges are even however the keys are spread, and
/// depend on nothing but the snapshot. Conditions call the table `t0`.
class KeyRanges {
 public:
  /// Few enough to keep threads even, and enough to hide the cost of a query.
  static constexpr std::uint64_t usual_rows = 16384;

  KeyRanges(const Table& table, const Dialect& dialect);

  /// Keeps only the shard's share of the table's `rows` rows. The table has a `range_key`.
  void narrow(Reader& reader, const Shard& shard, std::uint64_t rows);
  /// The conditions for the next `rows` rows or, for 0, all the rest. There are none for a whole
  /// table. Nothing after the last.
  std::optional<sql::Expressions> next(Reader& reader, std::uint64_t rows);

 private:
  using Bound = std::vector<std::string>;  ///< Literals. Empty for no bound.

  [[nodiscard]] sql::Expressions conditions(const Bound& after, const Bound& last) const;
  /// The key of the row that is number `rows`, counting from 1, of those that are left.
  Bound key_at(Reader& reader, std::uint64_t rows) const;

  const Table* table_;
  const Dialect* dialect_;
  sql::Expressions columns_;
  Bound after_;
  Bound last_;
  bool is_done_ = false;
};

}  // namespace rifd2rme
