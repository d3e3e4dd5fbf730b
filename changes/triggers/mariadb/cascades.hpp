// The actions of MariaDB's foreign keys fire no triggers. This finds the ways in which they can
// reach a table, so that the table on which a cascade starts can log the rows in its reach.
#pragma once

#include "changes/triggers/tracker.hpp"
#include "database/mariadb/connection.hpp"

namespace rifd2rme {

/// A table's database and its own name.
struct QualifiedName {
  std::string schema;
  std::string name;

  static QualifiedName of(const Table& table) {
    return {table.path.front().text, table.path.back().text};
  }
  auto operator<=>(const QualifiedName&) const = default;
};

class Cascades {
 public:
  /// A foreign key.
  struct Link {
    QualifiedName child;
    QualifiedName parent;
    std::vector<std::string> columns;
    std::vector<std::string> parent_columns;
    std::string on_delete;
    std::string on_update;
  };

  /// From the tracked table up to the one on which a statement deletes or updates rows.
  struct Path {
    std::vector<const Link*> links;
    bool is_deletion = false;
  };

  /// Reads every foreign key that the user can see.
  explicit Cascades(const MariadbConnection& connection);

  /// The table's columns that are at either end of a foreign key.
  [[nodiscard]] std::vector<std::string> linked_columns(const Table& table) const;
  /// Throws if they cannot be followed.
  [[nodiscard]] std::vector<Path> paths_to(const Table& table) const;

 private:
  void extend(const Path& path, std::vector<Path>& paths) const;

  std::vector<Link> links_;
};

}  // namespace rifd2rme
