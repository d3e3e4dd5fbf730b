#include "cli/query_options.hpp"

namespace rifd2rme {
sparql::QueryLimits chosen_limits(const Invocation& invocation, sparql::QueryLimits usual) {
  return {invocation.duration(option::timeout).value_or(usual.time),
          invocation.size(option::query_memory).value_or(usual.memory)};
}

PlannedMapping::PlannedMapping(const Invocation& invocation, Diagnostics& diagnostics)
    : invocation_(&invocation),
      pipeline_(open_pipeline(invocation, diagnostics)),
      plan_(live::plan_for_look_ups(pipeline_)),
      rules_(plan_) {}

Prefixes PlannedMapping::prefixes() const {
  Prefixes prefixes = usual_query_prefixes();
  for (const Prefix& own : pipeline_.mapping().prefixes.all()) prefixes.declare(own.name, own.iri);
  return prefixes;
}

sparql::SourceOpener PlannedMapping::source(bool is_for_one_query,
                                            std::function<void(const Query&)> trace) {
  if (!is_for_one_query) pipeline_.take_database().reset();
  const auto connect = [this, is_for_one_query] {
    std::unique_ptr<Database> first = is_for_one_query ? pipeline_.take_database() : nullptr;
    return first ? std::move(first) : pipeline_.connect_again();
  };
  const auto warn = [this](const Diagnostic& warning) {
    if (!invocation_->has(option::quiet)) print_to_standard_error(warning.render());
  };
  return live::live_source(
      rules_, connect, {invocation_->choice(option::on_error) == "skip", std::move(trace), warn});
}

Prefixes usual_query_prefixes() {
  Prefixes prefixes;
  for (const Namespace& space : {ns::rdf, ns::rdfs, Namespace{"xsd", ns::xs.iri}})
    prefixes.declare(std::string(space.prefix), std::string(space.iri));
  return prefixes;
}

}  // namespace rifd2rme
