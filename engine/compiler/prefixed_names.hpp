// Warns of a prefixed name that stands where a whole IRI belongs. `<rdfs:label>` is a valid IRI of
// the scheme "rdfs", so nothing else would notice.
#pragma once

#include "engine/syntax/document.hpp"
#include "kb/rdf/turtle_reader.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

void warn_of_prefixed_names(const syntax::Document& document, Diagnostics& diagnostics);
/// For a mapping in Turtle, with its templates.
void warn_of_prefixed_names(const RdfDocument& document, Diagnostics& diagnostics);

}  // namespace rifd2rme
