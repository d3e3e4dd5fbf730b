#include "database/postgresql/join_methods.hpp"

#include <utility>

namespace rifd2rme {
namespace {

/// A plan starts as `Sort  (cost=START..TOTAL rows=...`.
double estimated_cost(const Query& query, const PostgresqlConnection& connection) {
  const std::string top = connection.rows("EXPLAIN " + connection.with_literals(query)).at(0).at(0);
  return std::stod(top.substr(top.rfind("..") + 2));
}

}  // namespace

void JoinMethods::avoid_loops(bool avoids, const PostgresqlConnection& connection) {
  if (std::exchange(may_avoid_loops_, avoids) || avoids)
    connection.execute(avoids ? "SET LOCAL enable_nestloop = off"
                              : "SET LOCAL enable_nestloop TO DEFAULT");
}

void JoinMethods::choose_for(const Query& query, const PostgresqlConnection& connection) {
  constexpr double max_surcharge = 3;
  constexpr std::size_t max_choices = 256;
  if (query.joins_subqueries && !choices_.contains(query.sql)) {
    if (choices_.size() == max_choices) choices_.clear();
    avoid_loops(false, connection);
    const double usual = estimated_cost(query, connection);
    avoid_loops(true, connection);
    choices_[query.sql] = estimated_cost(query, connection) < max_surcharge * usual;
  }
  avoid_loops(query.joins_subqueries && choices_.at(query.sql), connection);
}

}  // namespace rifd2rme
