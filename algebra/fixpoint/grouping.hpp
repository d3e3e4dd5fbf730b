// Groups the solutions of a rule, and computes its aggregates.
#pragma once

#include "algebra/fixpoint/body_matcher.hpp"

namespace rifd2rme::fixpoint {

/// For each group, sets the matcher's registers to the group's terms and to the results of the
/// aggregates, and calls `visit`. The matcher is then started on `conclusion`. A fault of an
/// aggregate goes to its `on_fault`.
void for_each_group(const DataRule& rule, TupleStore& store, BodyMatcher& matcher,
                    const MatchPlan& conclusion, const std::function<void()>& visit);

/// The variables of the head that are no aggregate's result.
std::vector<std::size_t> grouping_variables(const DataRule& rule);

}  // namespace rifd2rme::fixpoint
