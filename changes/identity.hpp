// Text that is the same for two rules only if they make the same statements of the same rows.
//
// Tracking tables hold its hash for a `RulePlan`, so for such a plan it must never change.
#pragma once

#include "algebra/plan.hpp"

namespace rifd2rme {

/// Of a construct of a `RulePlan`.
std::string identity_of_rule(const Construct& rule);
/// Of a statement of any construct, given that its tree is the same.
std::string identity_of(const Statement& statement);

/// Of each rule over the data of a `RulePlan`, and of each fact of its background that one may
/// meet.
std::vector<std::string> identities_of(const DataProgram& program);

}  // namespace rifd2rme
