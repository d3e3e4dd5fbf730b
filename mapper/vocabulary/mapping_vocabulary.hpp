// The language in which mappings are written: RIF-DTB, the schema's facts and the mapping
// functions.
#pragma once

#include "engine/compiler/symbols.hpp"

namespace rifd2rme {

const Vocabulary& mapping_vocabulary();
/// The same, but func:concat is the standard's: it makes no literal of `value "^^" datatype`.
const Vocabulary& reasoning_vocabulary();

inline constexpr std::string_view aggregate_hint =
    "match the triples with ex:triple in the condition, and use rm:count, rm:sum, rm:min, rm:max, "
    "rm:average or rm:list in the action";

/// Which argument of the function is a row or a table's name, if any.
std::optional<std::size_t> row_argument_of(const Value& call);

/// Whether the term leads from one row to another.
bool is_path_step(const Value& row);
/// Whether the term is a call that gives a row.
bool is_row(const Value& term);

}  // namespace rifd2rme
