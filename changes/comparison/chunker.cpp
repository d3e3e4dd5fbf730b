#include "changes/comparison/chunker.hpp"

#include <xxhash.h>

namespace rifd2rme {

Chunker::Chunker(const OpenScan& open, const std::string& identity)
    : cells_(open.scan->selected.size()), bytes_(identity), start_(identity.size()) {
  const Expressions& selected = open.scan->selected;
  for (std::size_t number = 0; number < open.scan->references.size(); ++number) {
    const Reference& reference = open.scan->references[number];
    if (reference.tested_keys)
      key_tests_.emplace_back(
          &open.keys[number],
          cells_.data() + (std::ranges::find(selected, reference.from.front()) - selected.begin()));
  }
}

// Small chunks make a delta quick, and large ones the state small. These have about 40 rows.
bool Chunker::next(Cursor& cursor) {
  constexpr std::size_t min_rows = 8;
  constexpr std::uint64_t odds = 32;
  constexpr std::size_t max_rows = 512;
  constexpr std::size_t max_bytes = std::size_t{256} << 10U;
  bytes_.truncate(start_);
  rows_ = 0;
  while (!is_at_end_ && rows_ < max_rows && bytes_.size() < max_bytes) {
    is_at_end_ = !cursor.next(cells_);
    if (is_at_end_) break;
    const std::size_t row_start = bytes_.size();
    for (const Cell& cell : cells_) pack_cell(bytes_, cell);
    for (const auto& [keys, cell] : key_tests_) bytes_.append(keys->contains(*cell) ? "+" : "-");
    const std::string_view row = bytes_.view().substr(row_start);
    if (++rows_ >= min_rows && XXH3_64bits(row.data(), row.size()) % odds == 0) break;
  }
  return rows_ != 0;
}

}  // namespace rifd2rme
