#include "api/queries.hpp"

#include "api/session.hpp"
#include "sparql/parser/query_reader.hpp"
#include "sparql/store/store_source.hpp"

namespace rifd2rme {
sparql::Answer Session::query(const Source& text, const QueryOptions& options) {
  const CancellationScope scope = cancellable();
  const std::unique_ptr<LiveGraph> graph = live_graph();
  const sparql::Query query = sparql::read_query(text, base(), graph->prefixes());
  if (options.on_parsed) options.on_parsed(query);
  return sparql::answer(query, graph->source(true, options.warn, options.trace),
                        std::make_unique<sparql::Context>(options.limits));
}

sparql::Answer query_store(const std::string& path, const Source& text, const std::string& base,
                           const QueryOptions& options) {
  const sparql::Query query = sparql::read_query(text, base, usual_query_prefixes());
  if (options.on_parsed) options.on_parsed(query);
  return sparql::answer(query, store_source(path),
                        std::make_unique<sparql::Context>(options.limits));
}

}  // namespace rifd2rme
