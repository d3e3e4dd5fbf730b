// Reads Ontop's own mapping language as frames. rules/obda.rifps says what they mean.
#pragma once

#include "kb/rdf/turtle_reader.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

inline constexpr Namespace obda_slots{"o", "urn:rifd2rme:obda:"};

/// By its name, or by the heading with which it starts.
bool is_obda(const Source& source);

/// An error in one mapping does not hide those in others.
RdfDocument read_obda(const Source& source, Diagnostics& diagnostics);

}  // namespace rifd2rme
