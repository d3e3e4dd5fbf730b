// The graphs of a source that FROM and FROM NAMED choose (section 13.2).
#pragma once

#include "sparql/evaluation/graph_source.hpp"

namespace rifd2rme::sparql {

class Dataset {
 public:
  Dataset(GraphSource& source, const Query& query, Context& context);

  /// Triples are matched in `graph`, or in the default graph if that is unbound.
  Matcher prepare(BasicPattern pattern, TermId graph);
  /// Emits subject, predicate and object of each triple that fits `given`. It may be called again
  /// only after it has returned.
  bool match(const Solution& given, TermId graph, const Emit& emit);

  const std::set<TermId>& named_graphs();
  bool is_named_graph(TermId graph);

 private:
  Matcher in_named_graphs(BasicPattern pattern);
  Matcher in_merged_graphs(BasicPattern triple);

  GraphSource* source_;
  const Query* query_;
  Context* context_;
  bool is_chosen_;
  std::optional<std::set<TermId>> named_;
  /// By the graph, and the predicate, and whether subject and object are given.
  std::map<std::tuple<TermId, TermId, bool, bool>, Matcher> triple_matchers_;
};

}  // namespace rifd2rme::sparql
