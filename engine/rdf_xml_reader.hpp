// Reads RDF/XML, on Raptor. Nothing is fetched, and no other file is opened.
#pragma once

#include "kb/rdf/turtle_reader.hpp"

namespace rifd2rme {

/// Whether the text is XML whose root is rdf:RDF.
bool looks_like_rdf_xml(std::string_view text);

/// As `read_rdf`. A position is that of a line.
RdfDocument read_rdf_xml(const Source& source, const std::string& base);

/// Turtle, N-Triples or RDF/XML, whichever the text is.
RdfDocument read_graph(const Source& source, const std::string& base);

}  // namespace rifd2rme
