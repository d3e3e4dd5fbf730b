// The connections that queries take in turn, each with what it has learnt.
#pragma once

#include <map>
#include <mutex>

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// The tables are no longer those that the mapping was derived from.
struct SchemaChanged : Error {
  SchemaChanged() : Error("the database's schema has changed", "ask again") {}
};

struct PooledConnection {
  std::unique_ptr<Database> database;

  /// These two hold for as long as the rows have `version_of_rows`.
  std::optional<DataFacts> facts;
  std::map<std::string, std::shared_ptr<const Plan>> plans;  ///< Some of them hold in any state.
  std::string version_of_rows;
};

/// Any thread may use it.
class ConnectionPool {
 public:
  /// `first` is in the snapshot in which the schema was read. Unless the pool `is_for_many`, it
  /// serves the first query in that. `connect` makes further connections.
  ConnectionPool(std::unique_ptr<Database> first,
                 std::function<std::unique_ptr<Database>()> connect, bool is_for_many);

  /// One with a new snapshot. Throws `SchemaChanged` if the schema has.
  PooledConnection take(Deadline deadline);

  /// Has the next query look at the schema, however lately that was done.
  void suspect_a_change() {
    const std::scoped_lock lock(mutex_);
    next_check_ = {};
  }

  /// Only for one whose query has ended well.
  void give_back(PooledConnection connection);

 private:
  std::optional<PooledConnection> take_idle();
  void check_schema(PooledConnection& connection);

  std::function<std::unique_ptr<Database>()> connect_;
  bool is_for_many_;
  std::string version_of_schema_;
  std::mutex mutex_;
  std::vector<PooledConnection> idle_;
  Deadline next_check_;
};

}  // namespace rifd2rme::sparql
