// Finds the built-in rule bases by name.
#pragma once

#include "kb/support/source.hpp"

namespace rifd2rme {

/// The file of that name, or else the built-in rule base.
Source open_rules(const std::string& name);
/// The built-in rule base, whatever files there are.
Source built_in_rules(const std::string& name);
std::vector<std::string> rule_base_names();
bool is_built_in(const Position& position);

}  // namespace rifd2rme
