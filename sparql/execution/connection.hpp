// Lets the parts of a query read rows in turn from a connection that has only one cursor.
#pragma once

#include <functional>

#include "database/database.hpp"
#include "sparql/execution/packed_solutions.hpp"

namespace rifd2rme::sparql {

using SqlTracer = std::function<void(const rifd2rme::Query&)>;

class SharedCursor;

class Connection {
 public:
  /// `trace`, if it is set, sees each SQL query.
  Connection(Reader& reader, const Dialect& dialect, Budget& budget, SqlTracer trace)
      : reader_(&reader), dialect_(&dialect), budget_(&budget), trace_(std::move(trace)) {}

  /// Its rows stream until another query needs the connection. The rest then wait on disk, and
  /// the cells of the current row are no longer valid.
  std::unique_ptr<Cursor> query(const rifd2rme::Query& query);

  /// For a use of the connection that does not go through here.
  void make_free();

 private:
  friend class SharedCursor;

  Reader* reader_;
  const Dialect* dialect_;
  Budget* budget_;
  SqlTracer trace_;
  SharedCursor* holder_ = nullptr;
};

}  // namespace rifd2rme::sparql
