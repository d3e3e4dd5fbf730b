#include "sparql/execution/connection.hpp"

#include "database/packed_rows.hpp"

namespace rifd2rme::sparql {
class SharedCursor final : public Cursor {
 public:
  SharedCursor(Connection& connection, const rifd2rme::Query& query)
      : connection_(&connection),
        cursor_(connection.reader_->query(query)),
        width_(query.columns.size()) {
    connection.holder_ = this;
  }
  SharedCursor(const SharedCursor&) = delete;
  SharedCursor& operator=(const SharedCursor&) = delete;
  ~SharedCursor() override {
    if (connection_->holder_ == this) connection_->holder_ = nullptr;
  }

  bool next(std::span<Cell> cells) override {
    if (cursor_) return cursor_->next(cells);
    std::optional<std::string_view> row = rest_.next();
    for (Cell& cell : row ? cells : std::span<Cell>()) cell = unpack_cell(*row);
    return row.has_value();
  }

  void give_way() {
    ByteBuffer row;
    for (std::vector<Cell> cells(width_); cursor_->next(cells); row.clear()) {
      connection_->budget_->spend();
      for (const Cell& cell : cells) pack_cell(row, cell);
      rest_.add(row.view());
    }
    cursor_.reset();
    connection_->holder_ = nullptr;
  }

 private:
  Connection* connection_;
  std::unique_ptr<Cursor> cursor_;
  std::size_t width_;
  PackedFile rest_{Spool::usual_memory};
};

void Connection::make_free() {
  if (holder_ != nullptr) holder_->give_way();
}

std::unique_ptr<Cursor> Connection::query(const rifd2rme::Query& query) {
  make_free();
  budget_->check_time();
  if (trace_) trace_(query);
  const bool shares = dialect_->nests_cursors() &&
                      (!query.is_read_whole || dialect_->values().abilities.is_embedded);
  return shares ? reader_->query(query) : std::make_unique<SharedCursor>(*this, query);
}

}  // namespace rifd2rme::sparql
