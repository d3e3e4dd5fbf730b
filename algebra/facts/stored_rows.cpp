#include "algebra/facts/stored_rows.hpp"

#include <algorithm>
#include <utility>

#include "database/packed_rows.hpp"

namespace rifd2rme {
namespace {

class StoredRowCursor final : public Cursor {
 public:
  StoredRowCursor(const Spool& spool, const std::vector<std::size_t>& rows_of_blocks,
                  std::size_t first, std::size_t end)
      : spool_(&spool), rows_of_blocks_(&rows_of_blocks), next_(first), end_(end) {}

  bool next(std::span<Cell> cells) override {
    while (!block_ || !block_->next(cells)) {
      if (next_ == end_) return false;
      block_.emplace(spool_->read(next_, buffer_), (*rows_of_blocks_)[next_]);
      ++next_;
    }
    return true;
  }

 private:
  const Spool* spool_;
  const std::vector<std::size_t>* rows_of_blocks_;
  std::size_t next_;
  std::size_t end_;
  std::string buffer_;
  std::optional<PackedCursor> block_;
};

void summarise(const Cell& cell, StoredRows::Summary& summary) {
  if (cell.storage != Cell::Storage::integer) {
    summary.has_only_integers = summary.has_only_integers && cell.is_null();
    return;
  }
  IntegerRange& range = summary.integers;
  const bool is_first = range.count++ == 0;
  range.min = is_first ? cell.integer : std::min(range.min, cell.integer);
  range.max = is_first ? cell.integer : std::max(range.max, cell.integer);
}

}  // namespace

StoredRows::StoredRows(const Table& table, Key columns, Database& database)
    : columns_(std::move(columns)), summaries_(columns_.size()) {
  constexpr std::size_t block_size = std::size_t{128} << 10U;
  sql::Select select{.from = {{table.sql, "t0"}}};
  for (const ColumnInQuery& column : columns_in_query(table, columns_, "t0"))
    select.items.push_back(database.dialect().item(column));
  Query query = write_query(select, database.dialect());
  query.is_read_whole = true;
  ByteBuffer block;
  std::size_t rows = 0;
  const auto end_block = [&] {
    spool_.append(block.view());
    block.clear();
    size_ += rows_of_blocks_.emplace_back(std::exchange(rows, 0));
  };
  std::vector<Cell> cells(columns_.size());
  for (const std::unique_ptr<Cursor> cursor = database.query(query); cursor->next(cells);) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      pack_cell(block, cells[i]);
      summarise(cells[i], summaries_[i]);
    }
    ++rows;
    if (block.size() >= block_size) end_block();
  }
  end_block();
}

std::size_t StoredRows::position_of(std::size_t column) const {
  return static_cast<std::size_t>(std::ranges::find(columns_, column) - columns_.begin());
}

std::unique_ptr<Cursor> StoredRows::read(std::size_t first, std::size_t end) const {
  return std::make_unique<StoredRowCursor>(spool_, rows_of_blocks_, first, end);
}

}  // namespace rifd2rme
