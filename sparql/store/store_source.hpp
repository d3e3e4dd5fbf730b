// Matches graph patterns in the embedded store.
#pragma once

#include "sparql/evaluation/graph_source.hpp"

namespace rifd2rme {

/// Each query sees the store as it is when the query begins.
sparql::SourceOpener store_source(std::string path);

}  // namespace rifd2rme
