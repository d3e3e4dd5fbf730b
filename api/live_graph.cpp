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

LiveGraph::LiveGraph(Pipeline& pipeline, MappedPlan plan, const SessionOptions& options,
                     bool is_for_many)
    : pipeline_(&pipeline),
      plans_(std::move(plan)),
      pool_(
          pipeline.take_database(), [&pipeline] { return pipeline.connect_again(); }, is_for_many),
      options_{.skip_errors = options.skip_errors, .max_facts = options.limits.facts} {}

}  // namespace rifd2rme
