#include "sparql/evaluation/expressions.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rifd2rme::sparql {

Result FormulaEvaluator::call(const Expression& expression, const Solution& solution) {
  constexpr std::size_t bytes_a_step = 16;
  if (expression.function == nullptr) return std::nullopt;
  Claim claim(context_->budget);
  std::vector<Value> computed;
  computed.reserve(expression.arguments.size());
  std::vector<const Value*> arguments;
  for (const Expression& argument : expression.arguments) {
    if (argument.kind == Expression::Kind::constant) {
      arguments.push_back(&argument.constant);
    } else if (Result result = value(argument, solution)) {
      arguments.push_back(&computed.emplace_back(std::move(*result)));
    } else {
      return std::nullopt;
    }
    // For the argument and its share of the result.
    claim.add(4 * arguments.back()->text().size());
    context_->budget.spend(1 + (arguments.back()->text().size() / bytes_a_step));
  }
  if (expression.function->iri == "REPLACE")
    claim.add(arguments[0]->text().size() * arguments[2]->text().size());
  if (expression.function->iri == "REPLACE" || expression.function->iri == "REGEX")
    context_->budget.check_time();
  return expression.function->compute(Arguments(arguments));
}

Result FormulaEvaluator::connective(const Expression& expression, const Solution& solution) {
  const bool is_membership = expression.kind == Expression::Kind::in;
  const bool decisive = expression.kind != Expression::Kind::all;
  const Result member = is_membership ? value(expression.arguments[0], solution) : std::nullopt;
  bool has_error = false;
  for (const Expression& operand : std::span(expression.arguments).subspan(is_membership ? 1 : 0)) {
    context_->budget.spend();
    const Result result = value(operand, solution);
    const Truth truth = !is_membership ? truth_of(result)
                                       : (member && result ? are_equal(*member, *result) : Truth());
    if (truth == decisive) return Value::boolean(decisive);
    has_error = has_error || !truth;
  }
  return has_error ? Result() : Value::boolean(!decisive);
}

Result FormulaEvaluator::blank_node(const Expression& expression, const Solution& solution) {
  if (expression.arguments.empty()) return Value::local(std::to_string(++blank_nodes_), "new");
  const Result label = value(expression.arguments[0], solution);
  if (!label || label->type() != Datatype::string) return std::nullopt;
  return Value::local(fmt::format("{}n{}", solutions_, label->text()), "new");
}

Result FormulaEvaluator::value(const Expression& expression, const Solution& solution) {
  switch (expression.kind) {
    case Expression::Kind::constant: return expression.constant;
    case Expression::Kind::variable:
      return solution[expression.variable] == unbound ? Result()
                                                      : (*context_)[solution[expression.variable]];
    case Expression::Kind::call: return call(expression, solution);
    case Expression::Kind::bound:
      return Value::boolean(solution[expression.arguments[0].variable] != unbound);
    case Expression::Kind::exists: return Value::boolean(exists_(expression.patterns[0], solution));
    case Expression::Kind::blank_node: return blank_node(expression, solution);
    case Expression::Kind::choice: {
      const Truth truth = truth_of(value(expression.arguments[0], solution));
      return truth ? value(expression.arguments[*truth ? 1 : 2], solution) : std::nullopt;
    }
    case Expression::Kind::coalesce:
      for (const Expression& argument : expression.arguments) {
        if (Result result = value(argument, solution)) return result;
      }
      return std::nullopt;
    default: return connective(expression, solution);
  }
}

TermId FormulaEvaluator::term(const Expression& expression, const Solution& solution) {
  if (expression.kind == Expression::Kind::variable) return solution[expression.variable];
  Result result = value(expression, solution);
  return result ? context_->intern(std::move(*result)) : unbound;
}

bool FormulaEvaluator::all_hold(const std::vector<Expression>& tests, const Solution& solution) {
  return std::ranges::all_of(
      tests, [&](const Expression& test) { return truth_of(value(test, solution)) == true; });
}

}  // namespace rifd2rme::sparql
