#include "database/key_ranges.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "kb/support/text.hpp"

namespace rifd2rme {

KeyRanges::KeyRanges(const Table& table, const Dialect& dialect)
    : table_(&table), dialect_(&dialect) {
  for (const std::string& name : table.names_of(table.range_key))
    columns_.push_back(sql::column("t0", name));
}

sql::Expressions KeyRanges::conditions(const Bound& after, const Bound& last) const {
  sql::Expressions found;
  for (const auto& [relation, bound] : {std::pair{">", &after}, {"<=", &last}}) {
    sql::Expressions literals(bound->size());
    std::ranges::transform(*bound, literals.begin(), sql::verbatim);
    if (!literals.empty()) found.push_back(dialect_->compares_key(columns_, relation, literals));
  }
  return found;
}

// The outer query makes literals of one key only, and not of each that the inner one skips.
KeyRanges::Bound KeyRanges::key_at(Reader& reader, std::uint64_t rows) const {
  sql::Select key{.from = {{table_->sql, "t0"}},
                  .where = conditions(after_, last_),
                  .order_by = columns_,
                  .limit = 1,
                  .offset = rows - 1};
  sql::Select literals;
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const std::string name = fmt::format("k{}", i);
    key.items.push_back({columns_[i], name});
    literals.items.push_back(
        {dialect_->literal_of({&table_->columns[table_->range_key[i]], sql::column("k", name)})});
  }
  literals.from = {sql::source_of(std::move(key), "k")};
  return reader.only_row(write_query(literals, *dialect_));
}

void KeyRanges::narrow(Reader& reader, const Shard& shard, std::uint64_t rows) {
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

std::optional<sql::Expressions> KeyRanges::next(Reader& reader, std::uint64_t rows) {
  if (is_done_) return std::nullopt;
  const Bound bound = rows == 0 || columns_.empty() ? Bound() : key_at(reader, rows);
  is_done_ = bound.empty();
  if (!is_done_ && bound == after_)
    throw Error("the database does not order its key as it compares it");
  if (is_done_) return conditions(after_, last_);
  return conditions(std::exchange(after_, bound), bound);
}

}  // namespace rifd2rme
