// Semi-naive evaluation, stratum by stratum and on all threads.
//
// The first round of a stratum runs each of its rules on all facts. A later round runs a rule once
// for each atom whose table has new rows: that atom takes only those, and the atoms before it only
// the old ones, so no match is found twice. For `?x <above> ?z if ?x <boss> ?y, ?y <above> ?z`,
// round n finds just the pairs that are n steps apart. So the round of a fact is the height of its
// shortest proof.
#pragma once

#include "algebra/fixpoint/body_matcher.hpp"

namespace rifd2rme::fixpoint {

/// The inputs come in the first round, and the background in the second.
inline constexpr Round input_round = 0;
inline constexpr Round background_round = 1;

struct EvaluationOptions {
  std::size_t threads = 1;
  /// How many more facts than four times the inputs recursive rules may conclude with new terms.
  std::uint64_t max_facts = 2'000'000;
  bool skips_errors = false;  ///< Else it ends with the round of the first fault.
  /// If set, it is told now and then how many bytes are held, and may throw. It needs one thread.
  std::function<void(std::size_t)> watch;
};

/// Matches of an rm:error, or matches for which a term of the conclusion has no value.
struct RuleFault {
  const DataRule* rule = nullptr;
  std::uint64_t count = 0;
  // These are of the one that is simplest to show.
  std::string message;
  std::vector<MatchedRow> premises;
  Round round = 0;  ///< The last of those of the premises.
};

struct EvaluationOutcome {
  std::vector<RuleFault> faults;            ///< One for each rule that has any, the simplest first.
  std::vector<const DataRule*> beyond_rdf;  ///< Those that put a literal where RDF allows none.
};

/// The store has had the inputs inserted, and no commit. Throws at a limit.
EvaluationOutcome evaluate(const Fixpoint& plan, TupleStore& store,
                           const EvaluationOptions& options);

/// After that, calls `visit` with the terms of each conclusion of a rule. One may come twice.
void for_each_conclusion(const DataRule& rule, TupleStore& store,
                         const std::function<void(const std::vector<TermId>&)>& visit);

}  // namespace rifd2rme::fixpoint
