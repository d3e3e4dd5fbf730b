// A plan's rules, each by itself, ready to be matched with triple patterns.
#pragma once

#include <array>
#include <map>

#include "mapper/pipeline.hpp"
#include "mapper/planner/term_shape.hpp"
#include "sparql/algebra.hpp"

namespace rifd2rme::live {

using Shapes = std::array<TermShape, 4>;
Shapes shapes_of(const Statement& statement, const Scan& scan);

struct Rule {
  Scan scan;  ///< It has one statement.
  Shapes shapes;
};

/// Runs the pipeline's stages, and of the passes only `settle_filters`.
Plan plan_for_look_ups(Pipeline& pipeline, FiringLog* log = nullptr);

class RuleIndex {
 public:
  explicit RuleIndex(const Plan& plan);

  /// The rules whose templates can give the pattern's constants.
  [[nodiscard]] std::vector<const Rule*> candidates(const sparql::QuadPattern& quad) const;
  [[nodiscard]] const std::vector<Rule>& all() const { return rules_; }

 private:
  void add(Scan scan);

  std::vector<Rule> rules_;
};

}  // namespace rifd2rme::live
