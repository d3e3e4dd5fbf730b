// Keeps PostgreSQL from nested loops that rest on a guess.
//
// It has no statistics for a subquery with DISTINCT or UNION, and after a few joins expects one row
// where there are thousands. It then reads a whole subquery again for each of them. A hash join
// cannot go so wrong, so it is preferred unless the server reckons it far dearer.
#pragma once

#include <map>

#include "database/postgresql/connection.hpp"

namespace rifd2rme {

class JoinMethods {
 public:
  /// Sets the transaction's planner for this query.
  void choose_for(const Query& query, const PostgresqlConnection& connection);

 private:
  void avoid_loops(bool avoids, const PostgresqlConnection& connection);

  bool may_avoid_loops_ = false;         ///< The setting may have ended with its transaction.
  std::map<std::string, bool> choices_;  ///< By SQL, whatever its parameters.
};

}  // namespace rifd2rme
