// Turns the rows that an executable rule names into joins.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "algebra/properties.hpp"
#include "mapper/lowering/name_resolver.hpp"

namespace rifd2rme {

/// The tables that a rule reads, each with how it is reached, and those at which its paths start.
struct RowPaths {
  std::vector<PathStep> steps;  ///< By their aliases. The first has only its table.
  std::map<const Table*, std::size_t> of_table;
  /// Where a table is linked to itself, the row that its name stands for in the object.
  std::optional<std::size_t> of_object;
  /// For a join on more than columns: the steps without which there is no statement, and its
  /// conditions.
  Aliases required;
  Expressions conditions;

  /// Gives the alias of the step, which is added unless it is there.
  std::size_t add(const PathStep& step);
  [[nodiscard]] AliasedTable table(std::size_t alias) const { return {alias, steps[alias].table}; }
  [[nodiscard]] Node tree() const;
};

/// Joins the tables that a rule names, as the paper's Rules 9 and 10 imply. There is more than one
/// answer only if the predicate names several foreign keys.
std::vector<RowPaths> imply_joins(const ExecutableRule& rule, const std::string& base,
                                  NameResolver& names);

/// Adds the rows along a path such as `rm:follow("t" "c")` and gives the last one's alias.
std::size_t resolve_row(const Value& row, bool in_object, RowPaths& paths, NameResolver& names);

/// The row that `key` refers to from row `from`.
PathStep referenced_row(const AliasedTable& from, const ForeignKey& key);

}  // namespace rifd2rme
