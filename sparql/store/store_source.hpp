// The embedded store as a source: a table of quads, with one rule for the default graph and one for
// the others.
#pragma once

#include "sparql/sources/quad_source.hpp"

namespace rifd2rme {

/// Each query sees the store as it is when the query begins.
sparql::SourceOpener store_source(std::string path);

/// The IRIs that the store has as properties, and as classes. It gives at most some thousands.
struct StoredVocabulary {
  std::vector<std::string> properties;
  std::vector<std::string> classes;
};

StoredVocabulary vocabulary_of_store(const std::string& path);

}  // namespace rifd2rme
