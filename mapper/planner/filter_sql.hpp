// A filter as an SQL condition, where SQL gives the same answer as RIF.
#pragma once

#include <optional>
#include <string>

#include "mapper/planner/plan.hpp"

namespace rifd2rme {

/// More alternatives than this would pass SQLite's limit on the depth of an expression.
inline constexpr std::size_t max_alternatives = 100;

/// A condition that is true where the filter holds. Unless `exact`, it may be true elsewhere too.
std::optional<std::string> filter_as_sql(const Expression& filter, const Scan& scan,
                                         const Dialect& dialect, bool exact);

}  // namespace rifd2rme
