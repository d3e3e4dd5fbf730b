// Writes a tree of SQL as text in a dialect.
#pragma once

#include "database/sql/dialect.hpp"

namespace rifd2rme {

/// A query as a database takes it.
struct Query {
  std::string sql;
  std::vector<const Column*> columns;  ///< Those of the result.
  Parameters parameters;
  /// Whether only a failure can stop the reading before the last row. That allows a faster way.
  bool is_read_whole = false;
};

/// Each clause and each join of the outermost query starts a line.
Query write_query(const sql::Select& select, const Dialect& dialect);
/// An SQL comment for each, on a new line.
std::string describe(const Parameters& parameters);

}  // namespace rifd2rme
