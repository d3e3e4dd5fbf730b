// Says why a mapping's own rules give no triple.
#pragma once

#include "algebra/plan.hpp"
#include "engine/reasoner/firing_log.hpp"
#include "mapper/loading/mapping.hpp"

namespace rifd2rme {

/// Adds warnings, unless some rule of the user's has given an executable rule. `log` is that of
/// the derivation.
void explain_idle_rules(const Mapping& mapping, Derivation& derivation, const FiringLog& log,
                        Diagnostics& diagnostics);

/// Adds a warning for each of the user's rules over the data that matches what nothing gives.
void warn_of_idle_data_rules(const Mapping& mapping, const MappedPlan& plan,
                             Diagnostics& diagnostics);

}  // namespace rifd2rme
