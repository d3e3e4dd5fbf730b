// The rows of a file, packed in blocks: in memory at first, and then in a temporary file.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "database/packed_rows.hpp"
#include "kb/support/spool.hpp"

namespace rifd2rme {

inline Cell text_cell(std::string_view text) {
  return {.storage = Cell::Storage::text, .bytes = text};
}
inline Cell integer_cell(std::uint64_t number) {
  return {.storage = Cell::Storage::integer, .integer = static_cast<std::int64_t>(number)};
}

/// Each row has its size and its number in the block, in four bytes each, and then its packed
/// cells. Cells that it lacks at its end are NULL.
class RowBlock {
 public:
  void begin_row();
  void add(const Cell& cell) { pack_cell(bytes_, cell); }
  void end_row();

  [[nodiscard]] bool is_full() const { return bytes_.size() >= std::size_t{256} << 10U; }

 private:
  friend class RowStore;

  ByteBuffer bytes_;
  std::size_t start_ = 0;
  std::uint32_t rows_ = 0;
};

/// Once it is filled, threads may read it side by side.
class RowStore {
 public:
  /// Takes the rows out of the block.
  void append(RowBlock& block);

  [[nodiscard]] std::uint64_t size() const { return rows_before_.back(); }
  /// For each block, how many rows come before it, and last their total.
  [[nodiscard]] const std::vector<std::uint64_t>& rows_before() const { return rows_before_; }

 private:
  friend class RowStoreReader;

  Spool spool_{std::size_t{1} << 20U};
  std::vector<std::uint64_t> rows_before_{0};
};

/// A row's first cell is its number, from 1. The cells that were added follow it.
class RowStoreReader {
 public:
  explicit RowStoreReader(const RowStore& rows) : rows_(&rows) {}

  /// Makes `next` give the rows from this one on.
  void seek(std::uint64_t number);
  /// False after the last.
  bool next();
  /// Reads the one row that has this address.
  void fetch(std::uint64_t address);

  [[nodiscard]] std::uint64_t number() const {
    return static_cast<std::uint64_t>(cells_.front().integer);
  }
  /// Where the row that `next` gave is stored.
  [[nodiscard]] std::uint64_t address() const { return address_; }
  /// Valid until the reader moves.
  const Cell& cell(std::size_t position) {
    while (unpacked_ <= position) unpack_next();
    return cells_[position];
  }

 private:
  /// Makes the row with which the bytes start the current one, and gives its size.
  std::size_t enter(std::string_view bytes, std::size_t block);
  void unpack_next();

  const RowStore* rows_;
  std::string buffer_;
  std::string_view block_;  ///< Its rows that are still to come.
  std::size_t next_block_ = 0;
  std::string_view packed_;  ///< The row's cells that are still packed.
  std::vector<Cell> cells_{1};
  std::size_t unpacked_ = 0;
  std::uint64_t address_ = 0;
};

}  // namespace rifd2rme
