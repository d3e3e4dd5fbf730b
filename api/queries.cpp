#include "api/queries.hpp"

#include "api/session.hpp"
#include "sparql/parser/query_reader.hpp"
#include "sparql/store/store_source.hpp"

namespace rifd2rme {
namespace {

void ask(const sparql::Query& query, const sparql::SourceOpener& source, sparql::QueryRules rules,
         const QueryOptions& options, Diagnostics& warnings) {
  for (const Diagnostic& warning : query.warnings) warnings.add(warning);
  rules.unites_graphs = options.unites_graphs;
  const sparql::RowSink take = options.open_answer(query);
  sparql::Budget budget(options.limits);
  sparql::answer(query, source, {rules, options.trace}, budget, take, warnings);
  if (options.close_answer) options.close_answer();
}

}  // namespace

void Session::query(const Source& text, const QueryOptions& options) {
  const CancellationScope scope = cancellable();
  const std::unique_ptr<LiveGraph> graph = live_graph(false);
  const bool is_strict = options_.database.strict;
  ask(sparql::read_query(text, base(), graph->prefixes(), is_strict), graph->source(),
      {is_strict, options_.skip_errors}, options, *diagnostics_);
}

void query_store(const std::string& path, const Source& text, const std::string& base,
                 bool is_strict, const QueryOptions& options, Diagnostics& warnings) {
  ask(sparql::read_query(text, base, usual_query_prefixes(), is_strict), store_source(path),
      {is_strict}, options, warnings);
}

}  // namespace rifd2rme
