// Reads YARRRML as frames, with every shortcut written out. rules/yarrrml.rifps says what they
// mean.
#pragma once

#include "kb/rdf/turtle_reader.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

inline constexpr Namespace yarrrml_slots{"y", "urn:rifd2rme:yarrrml:"};

/// By its name, or by a line that starts with `mappings:`.
bool is_yarrrml(const Source& source);

/// `inherited` are the prefixes of earlier files. An error in one mapping does not hide those in
/// others.
RdfDocument read_yarrrml(const Source& source, const Prefixes& inherited, Diagnostics& diagnostics);

}  // namespace rifd2rme
