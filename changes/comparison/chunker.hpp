// Cuts the rows of a scan into chunks at places that the rows themselves decide, so that a change
// disturbs only the chunk that it is in.
#pragma once

#include "algebra/execution/part_queue.hpp"
#include "database/packed_rows.hpp"
#include "kb/support/hash.hpp"

namespace rifd2rme {

class Chunker {
 public:
  /// `identity` stands for all else that the rows' statements depend on.
  Chunker(const OpenScan& open, const std::string& identity);

  /// Reads the next chunk. False if there are no more rows.
  bool next(Cursor& cursor);
  [[nodiscard]] WideHash hash() const { return wide_hash(bytes_.view()); }
  [[nodiscard]] PackedCursor rows() const {
    return {bytes_.view().substr(start_), rows_, key_tests_.size()};
  }

 private:
  /// Whether a referenced row exists is part of a row, though no cell holds it.
  std::vector<std::pair<const KeySet*, const Cell*>> key_tests_;
  std::vector<Cell> cells_;
  ByteBuffer bytes_;
  std::size_t start_;
  std::size_t rows_ = 0;
  bool is_at_end_ = false;
};

}  // namespace rifd2rme
