// Writes a plan as an R2RML mapping that gives the same graph.
#pragma once

#include <string>

#include "algebra/plan.hpp"

namespace rifd2rme {

/// Each rule that R2RML cannot express is an error in
/// `diagnostics`.
std::string write_r2rml(RulePlan plan, Database& database, const Prefixes& prefixes,
                        Diagnostics& diagnostics);

}  // namespace rifd2rme
