// Matches a triple pattern against what is in memory: a fixpoint, or the ontology.
#pragma once

#include "mapper/export/derived_graph.hpp"
#include "sparql/live/branch_reader.hpp"
#include "sparql/live/topic_plans.hpp"

namespace rifd2rme::live {

/// A fixpoint in the snapshot of one query. It is derived when it is first matched.
class LiveFixpoint {
 public:
  LiveFixpoint(const Fixpoint& plan, Connection& connection, const LiveOptions& options,
               sparql::Context& context);

  /// The pattern has one quad. This must outlive the matcher.
  sparql::Matcher prepare(const sparql::BasicPattern& pattern);

 private:
  class QuadMatcher;
  fixpoint::TupleStore& store();

  Connection* connection_;
  const LiveOptions* options_;
  sparql::Context* context_;
  sparql::Claim claim_;
  std::size_t claimed_ = 0;
  RunContext run_;
  DerivedGraph graph_;
  bool is_derived_ = false;
};

/// Whether the ontology has a triple with the quad's constants.
bool has_matches(const Background& background, const sparql::QuadPattern& quad);

/// The ontology's matches of a quad, and then those of `others` that are none of them. Those must
/// bind all its variables.
sparql::Matcher with_background(const Background& background, sparql::QuadPattern quad,
                                sparql::Matcher others, sparql::Context& context);

}  // namespace rifd2rme::live
