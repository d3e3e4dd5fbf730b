// SPARQL queries. Those on the live database are `Session::query`.
#pragma once

#include "api/live_graph.hpp"
#include "sparql/answer.hpp"

namespace rifd2rme {

struct QueryOptions {
  sparql::QueryLimits limits;
  /// If set, it sees the query before that runs.
  std::function<void(const sparql::Query&)> on_parsed;
  /// Only for the live database. Either may be empty.
  LiveGraph::Warner warn;
  LiveGraph::Tracer trace;
};

/// Relative IRIs in `text` are resolved against `base`.
sparql::Answer query_store(const std::string& path, const Source& text, const std::string& base,
                           const QueryOptions& options);

}  // namespace rifd2rme
