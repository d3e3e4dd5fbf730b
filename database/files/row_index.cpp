#include "database/files/row_index.hpp"

#include <xxhash.h>

#include <algorithm>
#include <bit>
#include <map>

#include "kb/number.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"
#include "kb/value.hpp"

namespace rifd2rme {
namespace {

std::optional<double> as_sqlite_number(const Cell& cell) {
  if (cell.storage == Cell::Storage::integer) return static_cast<double>(cell.integer);
  if (cell.storage == Cell::Storage::real) return cell.real;
  const std::string_view text = trim(cell.bytes);
  if (text.empty() || is_letter(text.front())) return std::nullopt;
  return parse_double(text);
}

}  // namespace

std::uint64_t hash_with_cell(std::uint64_t hash, const Cell& cell) {
  const std::optional<double> number = as_sqlite_number(cell);
  if (!number) return XXH3_64bits_withSeed(cell.bytes.data(), cell.bytes.size(), hash);
  // This makes -0 into 0.
  const double value = *number + 0.0;
  return XXH3_64bits_withSeed(&value, sizeof value, hash);
}

RowIndex::RowIndex(const RowStore& rows, Key positions)
    : rows_(&rows), positions_(std::move(positions)) {
  entries_.reserve(rows.size());
  for (RowStoreReader row(rows); row.next();) {
    std::uint64_t hash = 0;
    bool has_null = false;
    for (const std::size_t position : positions_) {
      has_null = has_null || row.cell(position).is_null();
      hash = hash_with_cell(hash, row.cell(position));
    }
    if (row.address() > address_mask)
      throw Error("a file that is joined is larger than the limit of 1 TiB");
    if (!has_null) entries_.push_back((hash & ~address_mask) | row.address());
    if (row.number() % 4096 == 0) stop_if_cancelled();
  }
  std::ranges::sort(entries_);
}

std::span<const std::uint64_t> RowIndex::find(std::uint64_t hash) const {
  const auto first = std::ranges::lower_bound(entries_, hash & ~address_mask);
  return {first, std::find_if(first, entries_.end(),
                              [&](std::uint64_t entry) { return entry > (hash | address_mask); })};
}

std::optional<std::pair<std::uint64_t, std::uint64_t>> RowIndex::find_twins() const {
  RowStoreReader row(*rows_);
  ByteBuffer key;
  for (std::size_t at = 0; at < entries_.size();) {
    std::size_t end = at + 1;
    while (end < entries_.size() && entries_[end] <= (entries_[at] | address_mask)) ++end;
    std::map<std::string, std::uint64_t> seen;
    for (const std::uint64_t entry :
         std::span(entries_).subspan(at, end == at + 1 ? 0 : end - at)) {
      row.fetch(address_of(entry));
      key.clear();
      for (const std::size_t position : positions_) pack_cell(key, row.cell(position));
      if (const auto [known, is_new] = seen.emplace(key.view(), address_of(entry)); !is_new)
        return std::pair(known->second, address_of(entry));
    }
    at = end;
  }
  return std::nullopt;
}

}  // namespace rifd2rme
