#include "api/live_graph.hpp"

namespace rifd2rme {
Prefixes usual_query_prefixes() {
  Prefixes prefixes;
  for (const Namespace& space : {ns::rdf, ns::rdfs, Namespace{"xsd", ns::xs.iri}})
    prefixes.declare(std::string(space.prefix), std::string(space.iri));
  return prefixes;
}

Prefixes LiveGraph::prefixes() const {
  Prefixes prefixes = usual_query_prefixes();
  for (const Prefix& own : pipeline_->mapping().prefixes.all()) prefixes.declare(own.name, own.iri);
  return prefixes;
}

sparql::SourceOpener LiveGraph::source(bool is_for_one_query, Warner warn, Tracer trace) {
  if (!is_for_one_query) pipeline_->take_database().reset();
  const auto connect = [this, is_for_one_query] {
    std::unique_ptr<Database> first = is_for_one_query ? pipeline_->take_database() : nullptr;
    return first ? std::move(first) : pipeline_->connect_again();
  };
  live::LiveOptions options = options_;
  options.trace = std::move(trace);
  options.warn = std::move(warn);
  return live::live_source(plans_, connect, std::move(options));
}

}  // namespace rifd2rme
