#include "database/key_ranges.hpp"

#include <fmt/core.h>

#include <utility>

#include "kb/support/text.hpp"

namespace rifd2rme {

KeyRanges::KeyRanges(const Table& table, const Dialect& dialect)
    : table_(&table), dialect_(&dialect) {
  for (const std::string& name : table.names_of(table.range_key))
    columns_.push_back("t0." + dialect.identifier(name));
}

std::string KeyRanges::condition(const Bound& after, const Bound& last) const {
  std::vector<std::string> parts;
  if (!after.empty()) parts.push_back(dialect_->compares_key(columns_, ">", after));
  if (!last.empty()) parts.push_back(dialect_->compares_key(columns_, "<=", last));
  return join(parts, " AND ");
}

// The outer query makes literals of one key only, and not of each that the inner one skips.
KeyRanges::Bound KeyRanges::key_at(Reader& reader, std::uint64_t rows) const {
  std::vector<std::string> literals;
  std::vector<std::string> named;
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    literals.push_back(
        dialect_->literal_of({&table_->columns[table_->range_key[i]], fmt::format("k.k{}", i)}));
    named.push_back(fmt::format("{} AS k{}", columns_[i], i));
  }
  const std::string where = condition(after_, last_);
  return reader.only_row(
      fmt::format("SELECT {} FROM (SELECT {} FROM {} t0{} ORDER BY {} LIMIT 1 OFFSET {}) k",
                  join(literals, ", "), join(named, ", "), table_->sql,
                  where.empty() ? "" : " WHERE " + where, join(columns_, ", "), rows - 1),
      columns_.size());
}

void KeyRanges::narrow(Reader& reader, const Shard& shard) {
  const std::uint64_t rows =
      std::stoull(reader.only_row("SELECT count(*) FROM " + table_->sql, 1).at(0));
  const auto rows_before = [&](std::uint64_t index) {
    return (rows / shard.count * index) + (rows % shard.count * index / shard.count);
  };
  const std::uint64_t first = rows_before(shard.index);
  const std::uint64_t end = rows_before(shard.index + 1);
  is_done_ = first == end;
  if (is_done_) return;
  Bound last = end == rows ? Bound() : key_at(reader, end);
  if (first != 0) after_ = key_at(reader, first);
  last_ = std::move(last);
}

std::optional<std::string> KeyRanges::next(Reader& reader, std::uint64_t rows) {
  if (is_done_) return std::nullopt;
  const Bound bound = rows == 0 || columns_.empty() ? Bound() : key_at(reader, rows);
  is_done_ = bound.empty();
  if (!is_done_ && bound == after_)
    throw Error("the database does not order its key as it compares it");
  if (is_done_) return condition(after_, last_);
  return condition(std::exchange(after_, bound), bound);
}

}  // namespace rifd2rme
