// Reads a file of RDF, of any size, as the lines of N-Quads that we would write for it.
#pragma once

#include <string>

#include "kb/rdf/statement_writer.hpp"

namespace rifd2rme {

/// It is N-Triples, N-Quads, Turtle, TriG or RDF/XML, and may be compressed. Only RDF/XML is held
/// in memory.
void read_statements(const std::string& path, const std::string& base, const Sink& take_lines);

}  // namespace rifd2rme
