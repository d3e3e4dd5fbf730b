// SPARQL's operators and functions (sections 17.3 to 17.5), mostly in terms of RIF's built-ins.
#pragma once

#include "engine/builtins/library.hpp"

namespace rifd2rme::sparql {

/// By sign, by name in upper case, or by the IRI of a cast.
const Library& functions();

void add_string_functions(Library& library);

}  // namespace rifd2rme::sparql
