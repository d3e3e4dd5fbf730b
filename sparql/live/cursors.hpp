// Lets the parts of a query read rows in turn from a connection that has only one cursor.
#pragma once

#include "database/database.hpp"
#include "kb/support/byte_buffer.hpp"
#include "sparql/evaluation/budget.hpp"

namespace rifd2rme::live {

class SharedCursor;

/// A database, as one query uses it.
struct Connection {
  std::unique_ptr<Database> database;
  SharedCursor* open = nullptr;  ///< The cursor that has the connection.

  /// Has that cursor give way, so that another query can run.
  void make_free() const;
};

/// It streams until another cursor is opened. Then it keeps its first rows in memory, which are
/// often all that a LIMIT wants. If more are wanted, it asks again, and will keep all the rest.
class SharedCursor final : public Cursor {
 public:
  /// With no SQL, there is one row.
  SharedCursor(Connection& connection, Query select, bool is_read_whole, sparql::Budget& budget);
  SharedCursor(const SharedCursor&) = delete;
  SharedCursor& operator=(const SharedCursor&) = delete;
  ~SharedCursor() override;

  bool next(std::span<Cell> cells) override;
  /// How many rows the current one stands for: the column after those that `next` was asked for.
  [[nodiscard]] std::int64_t count() const { return count_; }

 private:
  friend struct Connection;
  static constexpr std::size_t first_rows = 1000;

  void open();
  /// Reads from the database into `row_`.
  bool fetch();
  void give_way();
  void resume();

  Connection* connection_;
  Query select_;
  bool is_read_whole_;
  sparql::Budget* budget_;
  sparql::Claim claim_;
  std::unique_ptr<Cursor> cursor_;
  std::vector<Cell> row_;
  std::int64_t count_ = 1;

  std::size_t fetched_ = 0;
  std::size_t first_hash_ = 0;  ///< Of the first rows, in any order.
  ByteBuffer kept_;
  bool is_cut_short_ = false;
};

}  // namespace rifd2rme::live
