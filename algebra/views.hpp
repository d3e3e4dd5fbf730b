// What a mapping's SQL queries and the database's views read, where that can be told.
#pragma once

#include <deque>
#include <map>

#include "algebra/join_chain.hpp"
#include "database/sql/view_parser.hpp"

namespace rifd2rme {

/// One SELECT of a view.
struct ViewBranch {
  JoinChain rows;       ///< A step's alias is its number.
  Expressions columns;  ///< A cell for each of the view's visible columns.
};

struct ViewDefinition {
  std::string text;
  std::vector<ViewBranch> branches;  ///< Those of UNION ALL. Empty if the view is opaque.
  std::string obstacle;              ///< Why it is.
};

/// It asks the database once about each, and owns the tables of queries.
class Views {
 public:
  Views(Database& database, const Schema& schema) : database_(&database), schema_(&schema) {}

  /// A user's SELECT as a table. Throws if it is invalid or could write.
  const Table& query(const std::string& sql);
  /// Of a view or a query.
  const ViewDefinition& definition(const Table& view);
  /// The table or view that a name in a view stands for. Throws `ViewObstacle` unless that is sure,
  /// and all its columns may be read.
  const Table& table_named(const std::vector<SqlName>& path);

  [[nodiscard]] Database& database() const { return *database_; }
  [[nodiscard]] const Dialect& dialect() const { return database_->dialect(); }

 private:
  std::vector<ViewBranch> branches_of(const Table& view, const std::string& text);
  const Table& describe_branch(const ParsedSelect& select, const Table& view);
  bool is_readable(const Table& table);

  Database* database_;
  const Schema* schema_;
  std::map<std::string, Table> queries_;
  std::map<const Table*, ViewDefinition> definitions_;
  std::map<const Table*, bool> readable_;
};

}  // namespace rifd2rme
