// From executable rules to the algebra.
#pragma once

#include "algebra/views.hpp"
#include "mapper/loading/mapping.hpp"

namespace rifd2rme {

struct LoweringOptions {
  std::string base;
  bool strict = false;  ///< Names must match exactly.
};

/// A rule with an error is reported and left out.
RulePlan lower_rules(const Mapping& mapping, const Derivation& derivation, const Schema& schema,
                     Views& views, const LoweringOptions& options, Diagnostics& diagnostics);

/// Warns of what the catalogue says of the tables that are read.
void warn_of_caveats(const std::vector<const Table*>& tables, Diagnostics& diagnostics);

}  // namespace rifd2rme
