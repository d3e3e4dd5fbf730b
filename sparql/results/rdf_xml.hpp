// Writes a graph as RDF/XML, which some clients ask for by default.
#pragma once

#include "kb/rdf/statement_writer.hpp"
#include "sparql/answer.hpp"

namespace rifd2rme::sparql {

/// Throws if a property's IRI does not end in an XML name.
void check_rdf_xml(const Answer& triples);
void write_rdf_xml(const Answer& triples, const Sink& sink);

}  // namespace rifd2rme::sparql
