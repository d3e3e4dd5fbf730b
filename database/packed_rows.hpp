// Cells as bytes, to be kept, compared and hashed. Equal bytes are equal cells.
#pragma once

#include "database/database.hpp"
#include "kb/support/byte_buffer.hpp"

namespace rifd2rme {

void pack_cell(ByteBuffer& out, const Cell& cell);
/// Takes one cell off the front. It points into the bytes.
Cell unpack_cell(std::string_view& bytes);

/// Gives `rows` rows of packed cells, of which each may have `padding` bytes after it.
class PackedCursor final : public Cursor {
 public:
  PackedCursor(std::string_view bytes, std::size_t rows, std::size_t padding = 0)
      : bytes_(bytes), rows_(rows), padding_(padding) {}
  bool next(std::span<Cell> cells) override;

 private:
  std::string_view bytes_;
  std::size_t rows_;
  std::size_t padding_;
};

}  // namespace rifd2rme
