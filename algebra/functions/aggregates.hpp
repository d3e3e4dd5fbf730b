// The aggregates of rules over the data.
#pragma once

#include "engine/builtins/library.hpp"

namespace rifd2rme {

/// Declares rm:count, rm:sum, rm:min, rm:max, rm:average and rm:list.
void add_aggregates(Library& library);

/// Any aggregate but rm:count. There is a row for each solution, with the values of the arguments.
/// The result does not depend on their order. Throws where there is none.
Value aggregate(const Builtin& function, std::vector<std::vector<Value>> rows);

}  // namespace rifd2rme
