#include "sparql/live/cursors.hpp"

#include <algorithm>
#include <utility>

#include "database/packed_rows.hpp"

namespace rifd2rme::live {

SharedCursor::SharedCursor(Connection& connection, Query select, bool is_read_whole,
                           sparql::Budget& budget)
    : connection_(&connection),
      select_(std::move(select)),
      is_read_whole_(is_read_whole),
      budget_(&budget),
      claim_(budget),
      row_(select_.columns.size()) {
  if (select_.sql.empty()) {
    cursor_ = std::make_unique<PackedCursor>("", 1);
  } else {
    open();
  }
}

SharedCursor::~SharedCursor() {
  if (connection_->open == this) connection_->open = nullptr;
}

void Connection::make_free() const {
  if (open != nullptr) open->give_way();
}

void SharedCursor::open() {
  connection_->make_free();
  budget_->check_time();
  cursor_ = connection_->database->query(select_);
  if (!connection_->database->dialect().nests_cursors()) connection_->open = this;
}

bool SharedCursor::fetch() {
  budget_->spend();
  if (!cursor_->next(row_)) return false;
  if (connection_->open == this && ++fetched_ <= first_rows) {
    ByteBuffer packed;
    for (const Cell& cell : row_) pack_cell(packed, cell);
    first_hash_ += std::hash<std::string_view>()(packed.view());
  }
  return true;
}

void SharedCursor::give_way() {
  const bool may_cut = !is_read_whole_ && fetched_ < first_rows;
  std::size_t rows = 0;
  for (std::size_t size = 0; !is_cut_short_ && fetch(); ++rows, size = kept_.size()) {
    for (const Cell& cell : row_) pack_cell(kept_, cell);
    claim_.add(2 * (kept_.size() - size));
    is_cut_short_ = may_cut && fetched_ == first_rows;
  }
  cursor_ = std::make_unique<PackedCursor>(kept_.view(), rows);
  connection_->open = nullptr;
}

// The snapshot is the same, and so is the order, unless the server has changed its plan meanwhile.
void SharedCursor::resume() {
  is_cut_short_ = false;
  is_read_whole_ = true;
  open();
  kept_.clear();
  const std::size_t expected = std::exchange(first_hash_, 0);
  for (fetched_ = 0; fetched_ < first_rows && fetch();) {
  }
  if (first_hash_ != expected)
    throw Error("the database gave the same rows in another order", "ask again");
}

bool SharedCursor::next(std::span<Cell> cells) {
  while (!fetch()) {
    if (!is_cut_short_) return false;
    resume();
  }
  std::copy_n(row_.begin(), cells.size(), cells.begin());
  if (cells.size() < row_.size()) count_ = row_.back().integer;
  return true;
}

}  // namespace rifd2rme::live
