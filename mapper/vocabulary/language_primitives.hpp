// What a rule base needs to interpret a mapping that is written in another language, such as R2RML.
#pragma once

#include "engine/builtins/library.hpp"
#include "kb/fact.hpp"

namespace rifd2rme {

void add_language_primitives(Library& library);
/// Those of the facts that a loader gives beside a mapping's triples.
std::vector<Predicate> loader_predicates();

/// The literal as a term whose spelling the reasoner leaves alone. To RIF, `01` and `1` are one.
Value with_lexical_form_kept(const Value& literal);

}  // namespace rifd2rme
