// Finds the stored rows that may have given values, by a hash of eight bytes a row.
#pragma once

#include <optional>

#include "database/files/row_store.hpp"
#include "database/schema.hpp"

namespace rifd2rme {

/// Values that SQLite may take for equal, such as 1 and '1.0', have the same hash.
std::uint64_t hash_with_cell(std::uint64_t hash, const Cell& cell);

class RowIndex {
 public:
  /// `positions` are those of cells in a row. It leaves out the rows with NULL in one.
  RowIndex(const RowStore& rows, Key positions);

  /// Entries for all rows with this hash and a few others, in the order of the rows.
  [[nodiscard]] std::span<const std::uint64_t> find(std::uint64_t hash) const;
  static std::uint64_t address_of(std::uint64_t entry) { return entry & address_mask; }

  /// The addresses of two rows that have the very same cells at the positions, if there are any.
  [[nodiscard]] std::optional<std::pair<std::uint64_t, std::uint64_t>> find_twins() const;

 private:
  static constexpr std::uint64_t address_mask = (std::uint64_t{1} << 40U) - 1;

  const RowStore* rows_;
  Key positions_;
  std::vector<std::uint64_t> entries_;  ///< Sorted. Each has the top of a hash, and an address.
};

}  // namespace rifd2rme
