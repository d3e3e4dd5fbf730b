// Runs join plans against the facts.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/reasoner/evaluator.hpp"
#include "engine/reasoner/join_plan.hpp"

namespace rifd2rme {

/// Matches of a rule's condition, as the values of its variables one after the other.
struct Matches {
  std::vector<Term> terms;
  std::size_t count = 0;

  void clear() {
    terms.clear();
    count = 0;
  }
};

/// Thrown when matching has taken more steps, or found more matches, than it may.
struct MatchingLimit : std::exception {};

class Matcher {
 public:
  Matcher(Evaluator& evaluator, std::uint64_t max_steps, std::size_t max_matches)
      : evaluator_(&evaluator), max_steps_(max_steps), max_matches_(max_matches) {}

  /// Adds the values of `variables` in each match to `found`. An instance may be added twice.
  void find(const JoinPlan& plan, Term* slots, const std::vector<Slot>& variables, Matches& found);

  /// Whether a condition holds: always, never, or for the rows that pass a filter.
  struct Verdict {
    bool possible = false;
    std::optional<Value> filter;
  };
  Verdict decide(const JoinPlan& plan, Term* slots);

  /// The slots in the first `limit` matches.
  std::vector<std::vector<Term>> matches(const JoinPlan& plan, std::vector<Term> slots,
                                         std::size_t limit);
  /// The slots in the matches on which `decide` rests: one that needs no filter, or else all.
  std::vector<std::vector<Term>> witnesses(const JoinPlan& plan, std::vector<Term> slots);

 private:
  /// Calls `on_match` for each match of the steps from `at` on, until it returns true.
  template <typename OnMatch>
  bool run(const JoinPlan& plan, std::size_t at, Term* slots, const OnMatch& on_match);
  template <typename Next>
  bool run_step(const MatchStep& step, Term* slots, const Next& next);
  template <typename Next>
  bool probe(const MatchStep& step, Term* slots, const Next& next);
  template <typename Next>
  bool define(const MatchStep& step, Term* slots, const Next& next);

  Evaluator* evaluator_;
  std::vector<Value> filters_;  ///< Those that the match under way has gathered.
  std::uint64_t steps_ = 0;
  std::uint64_t max_steps_;
  std::size_t max_matches_;
};

}  // namespace rifd2rme
