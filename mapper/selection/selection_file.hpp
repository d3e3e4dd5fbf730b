// Reads a selection file as a graph, for the rule base `selection`. rules/selection.xsd has its
// form.
#pragma once

#include "kb/rdf/turtle_reader.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

inline constexpr std::string_view selection_namespace = "urn:rifd2rme:selection";
/// That of the slots of its frames.
inline constexpr Namespace selection_slots{"sel", "urn:rifd2rme:selection#"};

bool is_selection(const Source& source);

/// Each element is a blank node, with a triple for each attribute and for each element in it.
std::vector<Quad> read_selection(const Source& source, Diagnostics& diagnostics);

}  // namespace rifd2rme
