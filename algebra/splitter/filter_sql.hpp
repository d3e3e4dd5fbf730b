// A filter as an SQL condition, where SQL gives the same answer as RIF.
#pragma once

#include <optional>
#include <string>

#include "algebra/plan.hpp"

namespace rifd2rme {

/// More alternatives than this would pass SQLite's limit on the depth of an expression.
inline constexpr std::size_t max_alternatives = 100;

using CellWriter = std::function<ColumnInQuery(const Expression& cell)>;

/// A condition that is true just where the filter holds. Nothing where SQL has none.
std::optional<sql::Expression> filter_as_sql(const Expression& filter, const Dialect& dialect,
                                             const CellWriter& cell);
/// The filter without the tests that SQL cannot decide, or whose cells it does not have. It holds
/// wherever the filter does. Nothing if no test is left.
std::optional<Expression> part_for_sql(
    const Expression& filter, const Dialect& dialect,
    const std::function<bool(const Expression& cell)>& is_in_sql);

}  // namespace rifd2rme
