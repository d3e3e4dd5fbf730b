#include "sparql/planning/selections.hpp"

#include <algorithm>

#include "sparql/execution/compiled_expression.hpp"
#include "sparql/functions/functions.hpp"
#include "sparql/planning/derived_tables.hpp"
#include "sparql/planning/translator.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

/// A term that stands for a variable is copied to each use, so BIND after BIND could double it.
bool is_small(const Expression& expression) {
  constexpr std::size_t max_calls = 200;
  std::size_t calls = 0;
  for_each_part(expression,
                [&](const Expression& part) { calls += part.arguments.empty() ? 0U : 1U; });
  return calls <= max_calls;
}

/// The expression in the branch's terms. Nothing if it has to be computed for each solution.
std::optional<Expression> in_terms_of(const Branch& branch, const Expression& expression,
                                      Planning& planning) {
  if (!is_deterministic(expression) || !branch.other_outputs.empty()) return std::nullopt;
  Expression own = folded(branch.with_terms(expression), planning);
  return is_small(own) ? std::optional(std::move(own)) : std::nullopt;
}

/// The inputs in which a test of these variables can be made instead.
std::vector<Pattern*> inputs_to_test(Pattern& planned, const Variables& read) {
  std::vector<Pattern*> inputs;
  const auto* join = planned.as<op::Join>();
  const auto* order = planned.as<op::Order>();
  if (planned.as<op::Filter>() != nullptr || (order != nullptr && !order->limit))
    return {planned.inputs.data()};
  if (planned.inputs.empty() || planned.as<op::Group>() != nullptr ||
      planned.as<op::Slice>() != nullptr || order != nullptr)
    return {};
  const Variables wanted = common(read, scope_of(planned));
  const bool hides = planned.as<op::Project>() != nullptr || planned.as<op::Distinct>() != nullptr;
  if (hides)
    return common(read, scope_of(planned.inputs[0])) == wanted ? std::vector{planned.inputs.data()}
                                                               : inputs;
  const bool is_symmetric =
      join != nullptr && join->kind == op::Join::Kind::inner && !join->is_lateral;
  for (Pattern& input : std::span(planned.inputs).first(is_symmetric ? 2 : 1)) {
    if (includes(certain_in(input), wanted)) inputs.push_back(&input);
  }
  return inputs;
}

}  // namespace

Expression folded(Expression expression, Planning& planning) {
  if (expression.function() == nullptr) return expression;
  for (Expression& argument : expression.arguments)
    argument = folded(std::move(argument), planning);
  const auto is_settled = [](const Expression& argument) {
    return argument.is_constant() || is_no_value(argument);
  };
  if (!std::ranges::all_of(expression.arguments, is_settled) || !is_deterministic(expression))
    return expression;
  Evaluation evaluation{planning.budget, &planning.plan().faults};
  CompiledExpression compiled(expression, evaluation);
  const Value* value = compiled.value({});
  return value == nullptr ? no_value() : Expression::of(*value);
}

Pattern select(Pattern planned, const Expression& test, Planning& planning) {
  if (planned.as<op::Union>() != nullptr) {
    for (Pattern& input : planned.inputs) input = select(std::move(input), test, planning);
    return union_of(std::move(planned.inputs));
  }
  if (const auto* rows = planned.as<op::Rows>();
      rows != nullptr && in_terms_of(*rows->branch, test, planning)) {
    Branch branch = std::move(*rows->branch);
    if (branch.slice && !branch.order.empty())
      return filtered(pattern_of(Branches{std::move(branch)}), {test});
    if (branch.slice) branch = as_subquery(std::move(branch), planning);
    add_test(branch, in_terms_of(branch, test, planning).value(), planning);
    return pattern_of(Branches{std::move(branch)});
  }

  const std::vector<Pattern*> inputs = is_deterministic(test)
                                           ? inputs_to_test(planned, variables_of(test))
                                           : std::vector<Pattern*>();
  for (Pattern* input : inputs) *input = select(std::move(*input), test, planning);
  return inputs.empty() ? filtered(std::move(planned), {folded(test, planning)})
                        : std::move(planned);
}

Pattern extend(Pattern planned, const Assignment& assignment, Planning& planning) {
  if (planned.as<op::Union>() != nullptr) {
    for (Pattern& input : planned.inputs) input = extend(std::move(input), assignment, planning);
    return planned;
  }
  const auto* rows = planned.as<op::Rows>();
  if (std::optional<Expression> term =
          rows == nullptr ? std::nullopt
                          : in_terms_of(*rows->branch, assignment.expression, planning)) {
    Bindings& bindings = rows->branch->bindings;
    const RuleVariable* copied = assignment.expression.variable();
    const bool is_certain =
        term->is_constant() || (copied != nullptr && bindings.contains(copied->number) &&
                                bindings.at(copied->number).is_certain);
    if (!is_no_value(*term)) bindings[assignment.variable] = {std::move(*term), is_certain};
    return planned;
  }
  if (planned.as<op::Extend>() == nullptr) planned = pattern_of(op::Extend{}, std::move(planned));
  planned.as<op::Extend>()->assignments.push_back(
      {assignment.variable, folded(assignment.expression, planning)});
  return planned;
}

void for_each_branch(Pattern& planned, const std::function<void(Branch&)>& visit) {
  if (const auto* rows = planned.as<op::Rows>()) visit(*rows->branch);
  for (Pattern& input : planned.as<op::Union>() == nullptr ? std::span<Pattern>() : planned.inputs)
    for_each_branch(input, visit);
}

}  // namespace rifd2rme::sparql
