// Runs a plan against the tables of a fixpoint. Each thread has a matcher of its own.
#pragma once

#include <functional>

#include "algebra/execution/row_evaluator.hpp"
#include "algebra/fixpoint/match_plan.hpp"

namespace rifd2rme::fixpoint {

struct RowRange {
  RowNumber first = 0;
  RowNumber end = 0;
};

/// The row that an atom has matched.
struct MatchedRow {
  const TupleTable* table = nullptr;
  RowNumber row = 0;
};

class BodyMatcher {
 public:
  /// `poll` is called now and then, and may throw to end the work.
  BodyMatcher(Dictionary& dictionary, std::function<void()> poll);
  BodyMatcher(const BodyMatcher&) = delete;
  BodyMatcher& operator=(const BodyMatcher&) = delete;
  ~BodyMatcher() = default;

  /// The terms of the match under way. Set the given variables here after `start`.
  std::vector<TermId> registers;
  RowRange task;           ///< The rows of an atom that takes them from the task.
  Round before_round = 0;  ///< For a plan that sees only earlier rounds.
  /// Told of a match for which a term that was asked for has no value. If it is not set, the match
  /// is passed over.
  std::function<void(const Error&)> on_fault;

  void start(const MatchPlan& plan);
  /// Calls `visit` for each match, until it returns false.
  void run(const std::function<bool()>& visit);
  /// While a match is visited: by the numbers of the body's atoms.
  [[nodiscard]] std::vector<MatchedRow> matched_rows() const;

 private:
  /// Each of these is true if the search is to end. With `is_negated`, that is at the first match.
  bool match(const Step* step, const Step* end, bool is_negated);
  bool match_atom(const AtomStep& atom, const Step* rest, const Step* end, bool is_negated);
  bool bind(const BindStep& step, const Step* rest, const Step* end, bool is_negated);
  /// With the terms that all rows of the table have.
  bool unify_fixed(const Probe& probe);
  bool unify(const Probe& probe, const TermId* row);
  [[nodiscard]] RowRange rows_of(const AtomStep& atom, const TupleTable& table) const;
  [[nodiscard]] bool has_value(Register place, TermId term) const {
    return registers[place] == term ||
           dictionary_->identity(registers[place]) == dictionary_->identity(term);
  }
  bool holds(const TestStep& test);
  Result evaluate(const BindStep& step);

  Dictionary* dictionary_;
  std::function<void()> poll_;
  RowEvaluator evaluator_;
  const MatchPlan* plan_ = nullptr;
  const std::function<bool()>* visit_ = nullptr;
  std::vector<MatchedRow> rows_;  ///< By step.
  std::uint32_t steps_ = 0;
};

}  // namespace rifd2rme::fixpoint
