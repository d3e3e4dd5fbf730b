// Unfolds a body: each way to put a producer in the place of every atom is a *branch*.
//
// Take `?x <boss> ?y, ?y <name> ?n` with these producers, which both read the table `staff`:
//
//     <s/{t0.id}> <boss> <s/{t0.boss}>          <s/{t0.id}> <name> t0.name
//
// The second gets the alias t1. For ?y the two templates are the same, so they give the same IRI
// just where `t0.boss = t1.id`, and SQL joins on that. Had they been joined on a key of `staff` on
// both sides, t1 would be t0, and no join would be left. A negation is a left join that finds no
// row.
#pragma once

#include "algebra/rules/producers.hpp"

namespace rifd2rme {

/// Thrown where SQL cannot do what a rule asks, or would need too many queries. It says why.
struct UnfoldingObstacle : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct BodyBranch {
  std::shared_ptr<const JoinedTables> tables;
  TermRefs bindings;  ///< By the number of the variable. Null where there is none yet.
  TermRefs tests;
  std::vector<const DataRule*> rules;  ///< Those that its producers are unfolded from.

  /// With the bindings in the place of its variables.
  [[nodiscard]] Expression filled(Expression expression) const;
};

/// Gives the branches in which some producer has a number from `first_new` on, and perhaps others.
std::vector<BodyBranch> unfold_body(const DataRule& rule, Producers& producers, Database& database,
                                    std::size_t first_new);

}  // namespace rifd2rme
