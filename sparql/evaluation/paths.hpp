// Property paths (section 18.4).
#pragma once

#include "sparql/evaluation/dataset.hpp"

namespace rifd2rme::sparql {

class PathWalker {
 public:
  PathWalker(Dataset& dataset, TermId graph, Context& context)
      : dataset_(&dataset), graph_(graph), context_(&context) {}

  /// `pattern` is of kind `path`.
  bool match(const Pattern& pattern, const Solution& input, const Emit& emit);

 private:
  using Visit = std::function<bool(TermId)>;

  /// Visits each node that the path leads to, as often as SPARQL counts it.
  bool walk(const Path& path, TermId start, bool forward, const Visit& visit);
  bool walk_links(const Path& path, TermId start, bool forward, const Visit& visit);
  bool walk_sequence(std::span<const Path> steps, TermId start, bool forward, const Visit& visit);
  bool walk_closure(const Path& path, TermId start, bool forward, const Visit& visit);
  /// Adds at least the nodes from which the path leads anywhere.
  void add_starts(const Path& path, bool forward, TermRows& starts);
  bool is_in_graph(TermId node);

  Dataset* dataset_;
  TermId graph_;
  Context* context_;
};

}  // namespace rifd2rme::sparql
