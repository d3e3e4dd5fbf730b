// Asks the database whether rows that no update has touched also give a statement.
#pragma once

#include <string>
#include <unordered_map>

#include "mapper/planner/plan.hpp"

namespace rifd2rme {

/// Lines, each with how often the touched rows now give it.
using Doubts = std::unordered_map<std::string_view, std::int64_t>;

/// Leaves in `doubts` only the lines that the whole database gives no more often than that.
void drop_produced_elsewhere(Doubts& doubts, const Plan& plan, Database& database);

}  // namespace rifd2rme
