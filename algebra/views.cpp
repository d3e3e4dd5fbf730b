#include "algebra/views.hpp"

#include <algorithm>

#include "algebra/view_branch.hpp"
#include "database/database_error.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// A column of a union has one collation, whichever branch a value comes from.
void require_one_collation(const std::vector<ViewBranch>& branches) {
  for (std::size_t i = 0; i < branches.front().columns.size(); ++i) {
    const Column& first = branches.front().columns[i].description();
    for (const ViewBranch& branch : branches) {
      const Column& other = branch.columns[i].description();
      const bool are_stored =
          branch.columns[i].column() != nullptr && branches.front().columns[i].column() != nullptr;
      if (first.collation != other.collation ||
          (are_stored && first.compared_as != other.compared_as))
        throw ViewObstacle("the branches of its UNION compare a column in different ways");
    }
  }
}

/// Whether the error says nothing of the view, and is to stop all work.
bool is_fault_of_session(const Error& error) {
  return has_cause(error, DatabaseError::Cause::conflict) ||
         has_cause(error, DatabaseError::Cause::lost_connection);
}

}  // namespace

const Table& Views::query(const std::string& sql) {
  const std::string name = query_table(sql).name;
  if (const auto known = queries_.find(name); known != queries_.end()) return known->second;
  return queries_.emplace(name, database_->describe_query(sql)).first->second;
}

const ViewDefinition& Views::definition(const Table& view) {
  const auto [entry, is_new] = definitions_.try_emplace(&view);
  ViewDefinition& found = entry->second;
  if (!is_new) return found;
  try {
    found.text = view.kind == Table::Kind::query ? view.name : database_->view_definition(view);
    if (found.text.empty())
      throw ViewObstacle("its definition cannot be read, or would give this user other rows");
    found.branches = branches_of(view, found.text);
  } catch (const Error& error) {
    if (is_fault_of_session(error)) throw;
    found.obstacle = error.what();
  }
  return found;
}

std::vector<ViewBranch> Views::branches_of(const Table& view, const std::string& text) {
  const std::vector<ParsedSelect> selects = parse_view(text);
  std::vector<ViewBranch> branches;
  branches.reserve(selects.size());
  for (const ParsedSelect& select : selects) {
    const Table& described = selects.size() == 1 ? view : describe_branch(select, view);
    if (described.visible_columns().size() != view.visible_columns().size())
      throw ViewObstacle("the branches of its UNION have different columns");
    branches.push_back(resolve_branch(select, described, view, *this));
  }
  require_one_collation(branches);
  return branches;
}

// Only the first branch of a union needs a name for each column.
const Table& Views::describe_branch(const ParsedSelect& select, const Table& view) {
  try {
    return query(select.text);
  } catch (const Error& error) {
    if (is_fault_of_session(error)) throw;
  }
  std::string names;
  for (const std::size_t number : view.visible_columns())
    names += fmt::format("{}rifd2rme_{}", names.empty() ? "" : ", ", number);
  return query(fmt::format("WITH rifd2rme_branch ({}) AS ({}\n) SELECT * FROM rifd2rme_branch",
                           names, select.text));
}

const Table& Views::table_named(const std::vector<SqlName>& path) {
  const Table* found = schema_->find(path, false);
  bool is_sure = found != nullptr && found->fault.empty() &&
                 (path.size() > 1 || found->name == found->path.back().text);
  for (std::size_t i = 1; is_sure && i <= path.size(); ++i)
    is_sure =
        dialect().names(path[path.size() - i], found->path[found->path.size() - i].text, false);
  if (!is_sure)
    throw ViewObstacle(quote(path.back().text) + " is not among the tables that are read");
  const Table& table = found->with_child_tables ? *found->with_child_tables : *found;
  if (!is_readable(table)) throw ViewObstacle("this user may not read all of " + table.describe());
  return table;
}

bool Views::is_readable(const Table& table) {
  if (const auto known = readable_.find(&table); known != readable_.end()) return known->second;
  sql::Select all{.from = {{table.sql, "t"}}};
  for (const ColumnInQuery& column : columns_in_query(table, table.visible_columns(), "t"))
    all.items.push_back({column.sql});
  try {
    database_->prepare(write_query(all, dialect()));
  } catch (const Error& error) {
    if (is_fault_of_session(error)) throw;
    return readable_[&table] = false;
  }
  return readable_[&table] = true;
}

}  // namespace rifd2rme
