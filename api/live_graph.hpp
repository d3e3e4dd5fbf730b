// The graph of a mapping as the database has it now, for SPARQL.
#pragma once

#include "api/pipeline.hpp"
#include "sparql/sources/mapped_source.hpp"

namespace rifd2rme {

/// Those that a query need not declare.
Prefixes usual_query_prefixes();

class LiveGraph {
 public:
  /// It takes the pipeline's connection. Unless it `is_for_many` queries, the first runs in the
  /// snapshot in which the schema was read.
  LiveGraph(Pipeline& pipeline, MappedPlan plan, const SessionOptions& options, bool is_for_many);

  /// The mapping's own, without what rules over the data add.
  [[nodiscard]] const RuleIndex& rules() const { return plans_.mapped(); }
  [[nodiscard]] const Background& ontology() const { return plans_.background(); }

  /// The mapping's own, and the usual ones.
  [[nodiscard]] Prefixes prefixes() const;

  /// Any thread may open it.
  sparql::SourceOpener source() { return sparql::mapped_source(plans_, pool_, options_); }

 private:
  Pipeline* pipeline_;
  sparql::TopicPlans plans_;
  sparql::ConnectionPool pool_;
  RunOptions options_;
};

}  // namespace rifd2rme
