#include "database/files/row_store.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {
namespace {

struct RowHeader {
  std::uint32_t size = 0;
  std::uint32_t number = 0;
};

RowHeader header_of(std::string_view row) {
  std::array<std::uint32_t, 2> words{};
  std::memcpy(words.data(), row.data(), sizeof words);
  return {words[0], words[1]};
}

}  // namespace

void RowBlock::begin_row() {
  start_ = bytes_.size();
  bytes_.commit(bytes_.reserve(sizeof(RowHeader)) + sizeof(RowHeader));
}

void RowBlock::end_row() {
  const std::size_t size = bytes_.size() - start_;
  if (size > INT32_MAX) throw Error("a row is larger than the limit of 2 GiB");
  const RowHeader header{static_cast<std::uint32_t>(size), rows_++};
  std::memcpy(bytes_.reserve(0) - size, &header, sizeof header);
}

void RowStore::append(RowBlock& block) {
  if (block.rows_ == 0) return;
  spool_.append(block.bytes_.view());
  rows_before_.push_back(size() + std::exchange(block.rows_, 0));
  block.bytes_.clear();
}

void RowStoreReader::seek(std::uint64_t number) {
  const std::vector<std::uint64_t>& before = rows_->rows_before_;
  next_block_ =
      static_cast<std::size_t>(
          std::ranges::lower_bound(before, std::max<std::uint64_t>(number, 1)) - before.begin()) -
      1;
  block_ = {};
  for (std::uint64_t row = before[next_block_] + 1; row < number && next();) ++row;
}

std::size_t RowStoreReader::enter(std::string_view bytes, std::size_t block) {
  const RowHeader header = header_of(bytes);
  packed_ = bytes.substr(sizeof header, header.size - sizeof header);
  cells_.front() = integer_cell(rows_->rows_before_[block] + header.number + 1);
  unpacked_ = 1;
  return header.size;
}

bool RowStoreReader::next() {
  const Spool& spool = rows_->spool_;
  if (block_.empty()) {
    if (next_block_ >= spool.size()) return false;
    block_ = spool.read(next_block_++, buffer_);
  }
  address_ = spool.start_of(next_block_) - block_.size();
  block_.remove_prefix(enter(block_, next_block_ - 1));
  return true;
}

void RowStoreReader::fetch(std::uint64_t address) {
  constexpr std::size_t usual_row = 512;
  const Spool& spool = rows_->spool_;
  const std::size_t block = spool.block_at(address);
  const std::size_t offset = address - spool.start_of(block);
  std::string_view bytes = spool.read(block, buffer_, offset, usual_row);
  if (const std::size_t size = header_of(bytes).size; size > bytes.size())
    bytes = spool.read(block, buffer_, offset, size);
  enter(bytes, block);
}

void RowStoreReader::unpack_next() {
  if (unpacked_ == cells_.size()) cells_.emplace_back();
  cells_[unpacked_++] = packed_.empty() ? Cell() : unpack_cell(packed_);
}

}  // namespace rifd2rme
