// Finds, before any row is read, the rules that could never give valid RDF.
#pragma once

#include "mapper/lowering/name_resolver.hpp"

namespace rifd2rme {

/// Throws an error about the construct's one statement, if there is something wrong with it.
void validate(const Construct& construct, const NameResolver& names);

/// Why a term of this kind cannot stand at that place of a statement; empty if it can.
std::string_view misplacement(Value::Kind kind, std::size_t position);

/// For a statement whose object is a cell with a declared datatype, the start of a hint that shows
/// the CAST. Else nothing.
std::string conversion_hint(const Statement& statement);

}  // namespace rifd2rme
