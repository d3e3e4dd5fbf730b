// SPARQL's aggregates as SQL's, where those give the same.
#pragma once

#include "sparql/planning/translator.hpp"

namespace rifd2rme::sparql {

/// Terms for one group, whose cells are aggregates of SQL.
struct SqlAggregate {
  Expression result;  ///< The function's own value.

  // The same for a group that may have more rows elsewhere, as `SetFunction` takes them.
  Expression argument = Expression::of(Value());
  std::optional<Expression> count;
  std::optional<Expression> total;  ///< It is a string where not all could be added.

  bool can_be_partial = true;
  bool may_fail = false;  ///< Whether a total that is a string says only that SQL could not add.
};

/// Over the rows of the branch that meet `condition`. The function's argument is a variable. With
/// `has_keys`, no group is empty.
std::optional<SqlAggregate> aggregate_in_sql(const SetFunction& function, const Branch& branch,
                                             const Expression& condition, bool has_keys,
                                             Planning& planning);

/// The cell that counts the rows that meet the condition.
Expression count_where(const Expression& condition);

}  // namespace rifd2rme::sparql
