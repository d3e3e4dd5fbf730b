// Checks the names of tables and columns that conditions ask for.
#pragma once

#include <vector>

#include "engine/compiler/program.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

/// Warns where a pattern such as `ex:col("nmae" ?t ?type)` names what the schema lacks. That is no
/// error, since a rule may be meant for other databases too.
void check_names_in_conditions(const Program& program, const std::vector<Fact>& a_priori,
                               Diagnostics& diagnostics);

/// Warns where a condition takes a key, which is a list, for the name of a column.
void warn_of_misread_keys(const Program& program, Diagnostics& diagnostics);

}  // namespace rifd2rme
