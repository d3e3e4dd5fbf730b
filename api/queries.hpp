// SPARQL queries. Those on the live database are `Session::query`.
#pragma once

#include "api/live_graph.hpp"
#include "sparql/answer.hpp"

namespace rifd2rme {

struct QueryOptions {
  sparql::QueryLimits limits;
  bool unites_graphs = false;  ///< With no FROM, the default graph has the triples of all graphs.
  sparql::SqlTracer trace;

  /// It sees the query before that runs, and gives what takes its rows.
  std::function<sparql::RowSink(const sparql::Query&)> open_answer;
  /// If set, it is called after the last row, while the query still lives.
  std::function<void()> close_answer;
};

/// Relative IRIs in `text` are resolved against `base`.
void query_store(const std::string& path, const Source& text, const std::string& base,
                 bool is_strict, const QueryOptions& options, Diagnostics& warnings);

}  // namespace rifd2rme
