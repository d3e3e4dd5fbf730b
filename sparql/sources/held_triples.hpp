// The triples of a mapped graph that are in memory: those of a fixpoint, and of the ontology.
#pragma once

#include "algebra/fixpoint/match_plan.hpp"
#include "mapper/export/derived_graph.hpp"
#include "sparql/sources/quad_source.hpp"

namespace rifd2rme::sparql {

/// Takes the terms of a triple until it returns false.
using TripleVisitor = std::function<bool(std::span<const Value>)>;

/// A fixpoint in the snapshot of one query.
class LiveFixpoint {
 public:
  /// Derives it.
  LiveFixpoint(const Fixpoint& plan, const RunOptions& options, Database& database, Budget& budget,
               Diagnostics& warnings);

  bool match(const WantedTerms& wanted, const TripleVisitor& visit);

 private:
  Budget* budget_;
  Claim claim_;
  std::size_t claimed_ = 0;
  RunContext run_;
  DerivedGraph graph_;

  /// By which positions are given, and the predicate.
  std::map<std::pair<std::vector<bool>, WantedTerms>, std::pair<Body, fixpoint::MatchPlan>> plans_;
};

bool match_background(const Background& background, const WantedTerms& wanted,
                      const TripleVisitor& visit);

}  // namespace rifd2rme::sparql
