// Evaluates formulas on a solution (section 17).
#pragma once

#include "sparql/evaluation/operators.hpp"
#include "sparql/evaluation/solutions.hpp"

namespace rifd2rme::sparql {

class FormulaEvaluator {
 public:
  using Exists = std::function<bool(const Pattern&, const Solution&)>;
  FormulaEvaluator(Context& context, Exists exists)
      : context_(&context), exists_(std::move(exists)) {}

  /// Nothing for an error.
  Result value(const Expression& expression, const Solution& solution);
  TermId term(const Expression& expression, const Solution& solution);
  bool all_hold(const std::vector<Expression>& tests, const Solution& solution);
  /// From here on, BNODE gives other nodes for the same labels.
  void next_solution() { ++solutions_; }

 private:
  Result call(const Expression& expression, const Solution& solution);
  /// `||`, `&&` or IN, which an error decides only if no operand does.
  Result connective(const Expression& expression, const Solution& solution);
  Result blank_node(const Expression& expression, const Solution& solution);

  Context* context_;
  Exists exists_;
  std::uint64_t solutions_ = 0;
  std::uint64_t blank_nodes_ = 0;
};

}  // namespace rifd2rme::sparql
