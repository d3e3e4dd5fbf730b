// The graph of a mapping as the database has it now, for SPARQL.
#pragma once

#include "api/pipeline.hpp"
#include "sparql/live/live_source.hpp"

namespace rifd2rme {

/// Those that a query need not declare.
Prefixes usual_query_prefixes();

class LiveGraph {
 public:
  using Tracer = std::function<void(const Query&)>;
  using Warner = std::function<void(const Diagnostic&)>;

  LiveGraph(Pipeline& pipeline, MappedPlan plan, const SessionOptions& options)
      : pipeline_(&pipeline),
        plans_(std::move(plan)),
        options_{.skip_errors = options.skip_errors, .max_facts = options.limits.facts} {}

  /// The mapping's own, without what rules over the data add.
  [[nodiscard]] const RuleIndex& rules() const { return plans_.mapped(); }
  /// The mapping's own, and the usual ones.
  [[nodiscard]] Prefixes prefixes() const;
  /// With `is_for_one_query`, it uses the connection that read the schema. Else that is closed, and
  /// any thread may open the source. `warn` and `trace`, which sees each SQL query, may be empty.
  sparql::SourceOpener source(bool is_for_one_query, Warner warn, Tracer trace = {});

 private:
  Pipeline* pipeline_;
  live::TopicPlans plans_;
  live::LiveOptions options_;
};

}  // namespace rifd2rme
