// The functions that the mapper applies to the values of each row.
#pragma once

#include "engine/builtins/library.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

/// A function's arguments make no valid RDF term. In a filter, that is just a lack of value.
struct InvalidTerm : Error {
  using Error::Error;
};

/// RIF-DTB, and the few functions that make RDF terms, to which the planner reduces all others:
/// `rm:text(part ...)`, `rm:iriSafe(value)`, `rm:iri(text base)`, `rm:blankNode(text scope)`,
/// `rm:literal(value datatype)`, `rm:langLiteral(value language)` and `rm:split(text separator)`,
/// which gives a list here. They throw `InvalidTerm`.
const Library& row_functions();
/// The same for --strict: `rm:literal` converts no value, and `rm:langLiteral` needs a language.
const Library& strict_row_functions();

}  // namespace rifd2rme
