// GROUP BY and the aggregates (section 18.5.1).
#pragma once

#include "sparql/evaluation/expressions.hpp"

namespace rifd2rme::sparql {

class Grouping {
 public:
  /// `pattern` is of kind `group`. Only the variables of `named` tell solutions apart.
  Grouping(const Pattern& pattern, Variables named, FormulaEvaluator& expressions,
           Context& context);

  void add(const Solution& solution);
  /// Emits each group's keys and aggregates, in a solution of that width.
  bool finish(std::size_t width, const Emit& emit);

 private:
  struct Accumulator {
    std::int64_t count = 0;
    std::int64_t small_sum = 0;  ///< The part of a sum that fits.
    Result value;                ///< The rest of it.
    const Value* chosen = nullptr;
    std::string text;
    bool has_failed = false;
  };

  [[nodiscard]] bool is_repeat(std::size_t group, std::size_t aggregate, const Solution& solution,
                               TermId term);
  void accumulate(const Aggregate& aggregate, Accumulator& so_far, const Value& value);
  static Result result_of(const Aggregate& aggregate, const Accumulator& so_far);
  void add_group();

  const Pattern* pattern_;
  Variables named_;
  FormulaEvaluator* expressions_;
  Context* context_;
  Claim claim_;
  TermRows keys_;
  std::deque<Accumulator> accumulators_;  ///< For each group, one for each aggregate.
  TermRows seen_;                         ///< Group, aggregate and term, for DISTINCT.
  TermRows solutions_;                    ///< It numbers them, for `COUNT(DISTINCT *)`.
  Solution row_;
};

}  // namespace rifd2rme::sparql
