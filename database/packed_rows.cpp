#include "database/packed_rows.hpp"

#include <bit>

namespace rifd2rme {

// A byte for the storage, seven bits to a byte of a number or a length, and then any text.
void pack_cell(ByteBuffer& out, const Cell& cell) {
  const bool has_bytes = cell.storage == Cell::Storage::text || cell.storage == Cell::Storage::blob;
  std::uint64_t number = has_bytes ? cell.bytes.size() : 0;
  char* end = out.reserve(number + 11);
  if (cell.storage == Cell::Storage::integer) number = static_cast<std::uint64_t>(cell.integer);
  if (cell.storage == Cell::Storage::real) number = std::bit_cast<std::uint64_t>(cell.real);
  *end++ = static_cast<char>(cell.storage);
  for (; number >= 0x80; number >>= 7U) *end++ = static_cast<char>(number | 0x80U);
  *end++ = static_cast<char>(number);
  out.commit(has_bytes ? std::ranges::copy(cell.bytes, end).out : end);
}

Cell unpack_cell(std::string_view& bytes) {
  Cell cell{.storage = static_cast<Cell::Storage>(bytes.front())};
  std::uint64_t number = 0;
  std::size_t at = 0;
  do {
    number |= static_cast<std::uint64_t>(bytes[at + 1] & 0x7F) << (7 * at);
  } while (static_cast<unsigned char>(bytes[++at]) >= 0x80);
  bytes.remove_prefix(at + 1);
  if (cell.storage == Cell::Storage::text || cell.storage == Cell::Storage::blob) {
    cell.bytes = bytes.substr(0, number);
    bytes.remove_prefix(number);
  } else {
    cell.integer = static_cast<std::int64_t>(number);
    cell.real = std::bit_cast<double>(number);
  }
  return cell;
}

bool PackedCursor::next(std::span<Cell> cells) {
  if (rows_ == 0) return false;
  --rows_;
  for (Cell& cell : cells) cell = unpack_cell(bytes_);
  bytes_.remove_prefix(padding_);
  return true;
}

}  // namespace rifd2rme
