// What an endpoint says of itself: SPARQL 1.1 Service Description, with VoID for its dataset.
#pragma once

#include "sparql/answer.hpp"
#include "web/endpoint/vocabulary.hpp"

namespace rifd2rme {

/// Gives the triples to `take`. No row is read, so they have no counts.
void describe_service(const std::string& endpoint, const GraphVocabulary& vocabulary,
                      bool unites_graphs, const sparql::RowSink& take);

Prefixes description_prefixes();

}  // namespace rifd2rme
