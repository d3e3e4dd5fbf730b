// The matches of one triple pattern: a branch for each rule that can give one.
#pragma once

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// The graphs that FROM and FROM NAMED choose (section 13.2).
struct Dataset {
  std::vector<Value> default_graphs;
  std::vector<Value> named_graphs;

  [[nodiscard]] bool is_chosen() const { return !default_graphs.empty() || !named_graphs.empty(); }
};

/// A solution may come from several of these, and from several rows of one.
struct QuadMatches {
  Variables variables;
  Branches branches;
  std::vector<Pattern> held;  ///< Those that are in memory.
  bool may_held_repeat = false;
};

/// A variable for each constant that several quads have. To join on it lets a key show that they
/// read one row.
using SharedConstants = std::map<Value, Variable>;

SharedConstants shared_constants_of(const std::vector<QuadPattern>& quads, Planning& planning);

QuadMatches matches_of(const QuadPattern& quad, const SharedConstants& shared,
                       const Dataset& dataset, Planning& planning);

/// Where statements with a data error are skipped, leaves out the solutions that would have one.
void require_valid_terms(Branch& branch, Planning& planning);

}  // namespace rifd2rme::sparql
