// RDF graphs as RIF: a triple is a frame (RIF RDF and OWL Compatibility, section 3).
#pragma once

#include <string>
#include <vector>

#include "engine/syntax/document.hpp"
#include "kb/fact.hpp"
#include "kb/rdf/turtle_reader.hpp"

namespace rifd2rme {

/// Reads Turtle, N-Triples or RDF/XML. Relative IRIs resolve against `location`. Its prefixes are
/// added to `prefixes`.
std::vector<Fact> graph_as_facts(const Source& source, const std::string& location,
                                 Prefixes& prefixes);

/// The condition that holds where the graph is entailed: its blank nodes are existential.
syntax::Formula graph_as_condition(const Source& source);

}  // namespace rifd2rme
