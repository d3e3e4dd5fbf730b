// The triggers that fill the log of one MariaDB table.
#pragma once

#include "changes/triggers/mariadb/cascades.hpp"

namespace rifd2rme {

struct MariadbTrigger {
  QualifiedName table;
  /// It ends in a hash of the rest. So the names alone tell whether the triggers that are installed
  /// are those that the schema needs.
  std::string name;
  std::string event;  ///< Such as `AFTER INSERT`.
  std::string body;

  /// It names no database, so that a dump can be restored under any name. Run it after `USE`.
  [[nodiscard]] std::string creation() const;
};

/// `home` is the database of the tracking tables.
std::vector<MariadbTrigger> mariadb_triggers(const TrackedTable& tracked, const std::string& home,
                                             const Cascades& cascades, bool is_mysql);

}  // namespace rifd2rme
