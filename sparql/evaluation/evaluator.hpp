// Evaluates the algebra (section 18.6). Solutions stream, and each narrows the patterns after it.
#pragma once

#include "sparql/evaluation/dataset.hpp"
#include "sparql/evaluation/expressions.hpp"

namespace rifd2rme::sparql {

class Evaluator {
 public:
  Evaluator(const Query& query, Dataset& dataset, Context& context);
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;
  ~Evaluator() = default;

  /// Emits the solutions of a pattern of kind `select`, in order.
  void select(const Pattern& pattern, const Emit& emit);

 private:
  /// What a pattern takes from those around it. A solution leaves it as it flows outwards.
  struct Scope {
    TermId graph = unbound;
    const Solution* fixed = nullptr;  ///< The terms that EXISTS puts in place of variables.
  };

  /// Emits the join of `input` with the pattern's solutions.
  bool run(const Pattern& pattern, const Solution& input, Scope scope, const Emit& emit);
  bool run_basic(const Pattern& pattern, const Solution& input, Scope scope, const Emit& emit);
  bool run_in_graphs(const Pattern& pattern, const Solution& input, Scope scope, const Emit& emit);
  bool run_shielded(const Pattern& pattern, const Solution& input, Scope scope, const Emit& emit);
  /// Takes one solution of the first part through a filter, an extension, OPTIONAL or MINUS.
  bool step(const Pattern& pattern, const Solution& left, Scope scope, const Emit& emit);
  bool holds(const std::vector<Expression>& tests, const Solution& solution, Scope scope);
  bool exists(const Pattern& pattern, const Solution& solution);

  /// All solutions of a pattern that takes nothing from outside. They are found once.
  SolutionTable& table_of(const Pattern& pattern, TermId graph);
  void produce(const Pattern& pattern, TermId graph, const Emit& emit);

  const Query* query_;
  Dataset* dataset_;
  Context* context_;
  FormulaEvaluator expressions_;
  TermId formula_graph_ = unbound;  ///< The graph of the formula that is being evaluated.
  /// By pattern and graph, and then by which places are bound.
  std::map<std::pair<const Pattern*, TermId>, std::map<std::vector<bool>, Matcher>> matchers_;
  std::map<std::pair<const Pattern*, TermId>, SolutionTable> tables_;
  Claim claim_;
};

}  // namespace rifd2rme::sparql
