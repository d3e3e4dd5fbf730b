// Tells, before a statement is put together, that it was made of the same cells a moment ago.
#pragma once

#include "algebra/execution/row_reader.hpp"
#include "database/packed_rows.hpp"

namespace rifd2rme {

/// A rule such as "each customer's city is a city" repeats a few statements very often. This spares
/// those the set that all threads share. Where it seldom helps, it stops looking.
class RecentCells {
 public:
  RecentCells() = default;
  /// The statement depends on nothing but these.
  explicit RecentCells(std::vector<const Field*> fields)
      : fields_(std::move(fields)), credit_(first_credit) {}

  /// Whether the current row's cells are those of a row that this was asked about before.
  bool repeat();

 private:
  static constexpr std::size_t bucket_count = 512;
  static constexpr std::size_t max_bytes = 128;
  static constexpr std::int64_t first_credit = 4096;

  std::vector<const Field*> fields_;
  std::int64_t credit_ = 0;  ///< A hit adds to it, and a miss takes from it.
  std::vector<std::string> buckets_;
  ByteBuffer packed_;
};

}  // namespace rifd2rme
