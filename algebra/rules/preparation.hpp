// Gets rules over the data ready to be applied to a mapping.
#pragma once

#include "algebra/rules/data_rule.hpp"

namespace rifd2rme {

/// Keeps the rules from concluding what is trivial, sets aside those that nothing can match, makes
/// their topics as narrow as it can, and stratifies them. `mapped` are the mapping's own rules.
void prepare_program(DataProgram& program, const Constructs& mapped);

}  // namespace rifd2rme
