// Writes the triples of an answer.
#pragma once

#include "sparql/results/result_formats.hpp"

namespace rifd2rme::sparql {

std::unique_ptr<ResultWriter> turtle_writer(const Query& query, Sink sink);

/// N-Triples, JSON-LD or RDF/XML.
std::unique_ptr<ResultWriter> triple_writer(Format format, Sink sink);

}  // namespace rifd2rme::sparql
