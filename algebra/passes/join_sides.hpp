// Sets one side of a join apart, so that an operator can be put on it.
#pragma once

#include "algebra/join_chain.hpp"

namespace rifd2rme {

/// Moves the conditions that read only this step's table into a filter on its source.
void take_own_conditions(OpenConstruct& open, std::size_t step);
/// The largest cells that read this step's table and no other, wherever the construct uses them.
Expressions cells_given_by(OpenConstruct& open, std::size_t step);

}  // namespace rifd2rme
