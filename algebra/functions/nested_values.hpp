// Functions that give the values within one cell: those of JSON, and the items of PostgreSQL's
// arrays.
#pragma once

#include "engine/builtins/library.hpp"

namespace rifd2rme {

void add_nested_value_functions(Library& library);

}  // namespace rifd2rme
