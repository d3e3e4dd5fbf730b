// Writes a tree of SQL as text in a dialect.
#pragma once

#include "database/sql/dialect.hpp"

namespace rifd2rme {

/// A query as a database takes it.
struct Query {
  std::string sql;
  std::vector<const Column*> columns;  ///< Those of the result.
  Parameters parameters;
  std::vector<std::pair<std::size_t, std::size_t>> placeholders;  ///< Where each starts and ends.
  /// Whether only a failure can stop the reading before the last row. That allows a faster way.
  bool is_read_whole = false;
  bool joins_subqueries = false;  ///< Whether the database can only guess the size of its joins.
  /// The tree that it was written from, if that has one table and the dialect `scans_by_itself`.
  sql::Subquery tree;
};

/// Each clause and each join of the outermost query starts a line.
Query write_query(const sql::Select& select, const Dialect& dialect);
/// A number as SQL writes it. Empty for any other parameter.
std::string numeral_of(const Parameter& parameter);

/// An SQL comment for each, on a new line.
std::string describe(const Parameters& parameters);

}  // namespace rifd2rme
