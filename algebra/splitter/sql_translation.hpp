// A tree of the algebra as a tree of SQL.
#pragma once

#include <unordered_map>

#include "algebra/node.hpp"

namespace rifd2rme {

/// A cell in a query where each table has its own alias, `t0` and so on.
ColumnInQuery cell_in_sql(const Expression& cell, const Dialect& dialect);

/// The FROM and the WHERE of a tree, and what its cells are called there. It leaves out key tests.
class SqlTranslation {
 public:
  /// `wanted` are the cells that will be asked for. If `portable`, the SQL uses nothing that only
  /// our own connections have.
  SqlTranslation(const Node& tree, const Expressions& wanted, const Dialect& dialect,
                 bool portable = false);

  /// It has no items yet.
  sql::Select select;

  /// The whole SELECT of a `project`.
  static sql::Select of_projection(const Node& project, const Dialect& dialect);

  /// A condition stays a condition.
  [[nodiscard]] ColumnInQuery cell(const Expression& cell) const;
  /// As `cell`, but a condition gives 1 or NULL.
  [[nodiscard]] ColumnInQuery value(const Expression& cell) const;
  /// Nothing where SQL cannot decide the filter.
  [[nodiscard]] std::optional<sql::Expression> condition(const Expression& filter) const;

 private:
  friend ColumnInQuery cell_in_sql(const Expression& cell, const Dialect& dialect);
  SqlTranslation(const Dialect& dialect, Aliases numbered, bool portable)
      : dialect_(&dialect), numbered_(std::move(numbered)), portable_(portable) {}

  /// Of a subquery.
  [[nodiscard]] SqlTranslation inner(const Node& tree) const;
  void add(const Node& tree);
  void add_conditions(const Expressions& conditions, sql::Expressions& clause) const;
  [[nodiscard]] sql::Expression equation(const Expression& equality) const;
  [[nodiscard]] sql::Expression has_match(const Join& join, const Node& source) const;
  [[nodiscard]] sql::Select projection(const Node& project) const;
  [[nodiscard]] sql::Source derived_table(const Node& node) const;
  sql::Source source(const Node& node);
  sql::Source subquery(const Node& node);
  /// Makes the subquery, whose items are these cells, give each combination of them once.
  void group(sql::Select& rows, const Expressions& cells,
             const std::optional<sql::Expression>& addend) const;

  const Dialect* dialect_;
  Aliases numbered_;  ///< Those whose rows must be numbered.
  bool portable_;
  std::unordered_map<Expression, sql::Expression, ExpressionHash> from_subqueries_;
};

}  // namespace rifd2rme
