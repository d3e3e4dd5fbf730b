#include "sparql/sources/connection_pool.hpp"

#include "database/database_error.hpp"

namespace rifd2rme::sparql {
ConnectionPool::ConnectionPool(std::unique_ptr<Database> first,
                               std::function<std::unique_ptr<Database>()> connect, bool is_for_many)
    : connect_(std::move(connect)), is_for_many_(is_for_many) {
  if (!is_for_many) {
    idle_.push_back({std::move(first)});
    return;
  }
  version_of_schema_ = first->version_of_schema();
  give_back({std::move(first)});
}

// The last to come back goes out first, since it has learnt the most.
std::optional<PooledConnection> ConnectionPool::take_idle() {
  const std::scoped_lock lock(mutex_);
  if (idle_.empty()) return std::nullopt;
  PooledConnection last = std::move(idle_.back());
  idle_.pop_back();
  return last;
}

PooledConnection ConnectionPool::take(Deadline deadline) {
  std::optional<PooledConnection> connection;
  while ((connection = take_idle()) && is_for_many_) {
    try {
      connection->database->begin_snapshot();
      break;
    } catch (const DatabaseError& error) {
      if (error.cause != DatabaseError::Cause::lost_connection) throw;
    }
  }
  if (!connection) connection = {connect_()};
  connection->database->stop_at(deadline);
  if (is_for_many_) check_schema(*connection);
  return std::move(*connection);
}

// Only a change of the rows can bring one of the schema. Where rows change all the time, or the
// database cannot tell, a large catalogue is not read for every query.
void ConnectionPool::check_schema(PooledConnection& connection) {
  constexpr int pause_factor = 10;
  constexpr std::chrono::milliseconds cheap(10);
  const std::string rows = connection.database->version_of_rows();
  if (!rows.empty() && rows == connection.version_of_rows) return;
  connection.version_of_rows.clear();
  connection.facts.reset();
  std::erase_if(connection.plans, [](const auto& entry) { return entry.second->rests_on_rows; });

  const Deadline start = Deadline::clock::now();
  std::unique_lock lock(mutex_);
  if (start < next_check_) return;
  lock.unlock();
  if (connection.database->version_of_schema() != version_of_schema_) throw SchemaChanged();
  connection.version_of_rows = rows;
  const Deadline end = Deadline::clock::now();
  lock.lock();
  if (rows.empty() || end - start > cheap) next_check_ = end + (pause_factor * (end - start));
}

void ConnectionPool::give_back(PooledConnection connection) {
  constexpr std::size_t max_idle = 8;
  if (!is_for_many_ || !connection.database->end_snapshot()) return;
  const std::scoped_lock lock(mutex_);
  if (idle_.size() < max_idle) idle_.push_back(std::move(connection));
}

}  // namespace rifd2rme::sparql
