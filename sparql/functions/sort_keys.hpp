// The order of ORDER BY, MIN and MAX (section 15.1), as bytes that compare as the terms do.
//
// Unbound comes first, then blank nodes, IRIs, numbers, strings, and the other literals, family by
// family. Terms with one value, such as `1` and `1.0`, have one key.
#pragma once

#include <string>

#include "engine/builtins/library.hpp"

namespace rifd2rme::sparql {

/// No key is the start of another, so several can stand end to end. `term` may be null.
void append_sort_key(std::string& out, const Value* term, bool is_descending = false);

/// Where literals of this type stand among the others.
unsigned sort_rank_of(Datatype type);

}  // namespace rifd2rme::sparql
