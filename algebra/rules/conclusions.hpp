// What an unfolded rule concludes, as a producer and in the end as a construct.
#pragma once

#include <map>

#include "algebra/rules/body_unfolding.hpp"

namespace rifd2rme {

Producer conclusion_of(const DataRule& rule, BodyBranch branch, Producers& producers);

/// False if the triple's subject, predicate or graph is sure to be of a kind that RDF does not
/// allow.
bool may_be_rdf(const Producer& triple);

class ConclusionWriter {
 public:
  ConclusionWriter(const Background& background, TermPool& pool)
      : background_(&background), pool_(&pool) {}

  /// It leaves out the triples of the background and, unless the fixpoint is to hold them, those
  /// that are no RDF. Nothing if none is left.
  std::optional<Construct> construct_of(const Producer& producer, bool is_held);

 private:
  /// A test for each triple of the background that it may give.
  const Expressions& known_triples(const Producer& producer);

  const Background* background_;
  TermPool* pool_;
  std::map<TermRefs, Expressions> known_triples_;
};

}  // namespace rifd2rme
