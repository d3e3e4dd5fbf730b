// What --rich-values makes of the SQL types that R2RML leaves as text.
#pragma once

#include "algebra/expression.hpp"

namespace rifd2rme {

/// Each item of the cell in turn, if it is an array. Else the cell.
Expression items_of_array(Expression cell);

/// The literal for an object that is a cell or such an item. Any other term stays as it is.
Expression rich_literal(Expression object);

}  // namespace rifd2rme
