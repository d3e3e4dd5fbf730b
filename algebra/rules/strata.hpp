// Orders rules over the data by what they depend on.
#pragma once

#include "algebra/rules/data_rule.hpp"

namespace rifd2rme {

/// Sets each rule's stratum and component, and sorts the rules by them. Throws, and shows the
/// cycle, if a rule depends on its own conclusions through a negation or an aggregate.
void stratify(std::vector<DataRule>& rules);

}  // namespace rifd2rme
