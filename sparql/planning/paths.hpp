// Property paths as joins, unions and `reach` (section 18.4).
#pragma once

#include <functional>

#include "sparql/query.hpp"

namespace rifd2rme::sparql {

/// Whether it leads from each node to itself.
bool may_be_empty(const Path& path);

class PathRewriter {
 public:
  /// `matches` gives the pattern of one triple in the active graph.
  PathRewriter(std::function<Variable()> fresh, std::function<Pattern(QuadPattern)> matches)
      : fresh_(std::move(fresh)), matches_(std::move(matches)) {}

  /// `input`, joined with the paths. It binds `nodes` to nodes of the graph, so a path can start
  /// at one of those.
  Pattern join(Pattern input, Variables nodes, std::vector<op::PathBetween> paths);

 private:
  Pattern between(const PatternTerm& start, const Path& path, const PatternTerm& end);
  Pattern closure(const PatternTerm& start, const Path& path, const PatternTerm& end);

  /// `input` binds `from`. If it binds `end` too, then that is among `bound`.
  Pattern reach(Pattern input, const Variables& bound, Variable from, const Path& path,
                bool is_forward, const PatternTerm& end);

  std::function<Variable()> fresh_;
  std::function<Pattern(QuadPattern)> matches_;
};

}  // namespace rifd2rme::sparql
