// The integer keys of a table, against which a foreign key is tested in place of a join.
#pragma once

#include <cstdint>
#include <vector>

#include "algebra/splitter/scan.hpp"

namespace rifd2rme {

class KeySet {
 public:
  KeySet() = default;
  /// Reads the keys of a key test, unless they have no gaps.
  KeySet(const Reference& test, Reader& reader, const Dialect& dialect);

  [[nodiscard]] bool contains(const Cell& cell) const {
    if (cell.storage != Cell::Storage::integer || !in_range(cell.integer)) return false;
    return bits_.empty() || bits_[offset_of(cell.integer)];
  }

 private:
  [[nodiscard]] bool in_range(std::int64_t key) const {
    return key >= range_.min && key <= range_.max;
  }
  [[nodiscard]] std::uint64_t offset_of(std::int64_t key) const {
    return static_cast<std::uint64_t>(key) - static_cast<std::uint64_t>(range_.min);
  }

  IntegerRange range_;
  std::vector<bool> bits_;
};

/// One for each of the scan's references.
std::vector<KeySet> key_sets_of(const Scan& scan, Reader& reader, const Dialect& dialect);

}  // namespace rifd2rme
