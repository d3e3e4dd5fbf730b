#include "sparql/execution/compiled_expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "sparql/functions/functions.hpp"
#include "sparql/functions/operators.hpp"

namespace rifd2rme::sparql {
namespace {

const Value* truth_value(bool truth) {
  static const std::array values{Value::boolean(false), Value::boolean(true)};
  return &values.at(truth ? 1 : 0);
}

}  // namespace

CompiledExpression::Form CompiledExpression::form_of(const Expression& expression) {
  static const std::map<std::string_view, Form> special{
      {"||", Form::any},        {"&&", Form::all},          {"IN", Form::in},
      {"ONE OF", Form::in_set}, {"IF", Form::choice},       {"COALESCE", Form::coalesce},
      {"BOUND", Form::bound},   {"BNODE", Form::blank_node}};
  if (expression.is_constant()) return Form::constant;
  if (expression.variable() != nullptr) return Form::variable;
  if (expression.mapped_term() != nullptr) return Form::mapped_term;
  if (expression.is_cell()) return Form::condition;
  const auto is_iri = [](const Expression& one) { return one.constant().is_iri(); };
  if (expression.is_call_of("IN") && expression.arguments.size() > 1 &&
      std::ranges::all_of(std::span(expression.arguments).subspan(1), is_iri))
    return Form::in_set;
  return expression.function()->compute == nullptr ? special.at(expression.function()->iri)
                                                   : Form::call;
}

CompiledExpression::CompiledExpression(const Expression& expression, Evaluation& evaluation,
                                       const CurrentRow* row)
    : expression_(&expression), evaluation_(&evaluation), form_(form_of(expression)) {
  if (form_ == Form::mapped_term) maker_.emplace(expression, *row);
  if (form_ == Form::condition) field_ = &row->reader->field(expression);
  if (expression.function() == nullptr) return;
  for (const Expression& argument : expression.arguments) {
    if (form_ == Form::in_set && !operands_.empty()) {
      constants_.insert(argument.constant());
    } else {
      operands_.emplace_back(argument, evaluation, row);
    }
  }
  arguments_.resize(form_ == Form::in ? 2 : operands_.size());
  if (form_ == Form::call || form_ == Form::in) outcomes_ = &evaluation.faults->of(expression);
  is_equality_ = expression.is_call_of("=") || expression.is_call_of("!=");
  is_costly_ = expression.is_call_of("REPLACE") || expression.is_call_of("REGEX");
}

void CompiledExpression::note_outcome(bool fits) {
  if (fits) {
    outcomes_->has_had_a_value = true;
  } else {
    outcomes_->note_fault(expression_->function()->iri, Arguments(arguments_));
  }
}

const Value* CompiledExpression::call(const Solution& solution) {
  constexpr std::size_t bytes_a_step = 16;
  std::size_t bytes = 0;
  for (std::size_t i = 0; i < operands_.size(); ++i) {
    arguments_[i] = operands_[i].value(solution);
    if (arguments_[i] == nullptr) return nullptr;
    bytes += arguments_[i]->text().size();
  }
  Budget& budget = *evaluation_->budget;
  budget.spend(1 + (bytes / bytes_a_step));
  // For the arguments and the result.
  Claim claim(budget);
  claim.add(4 * bytes);
  if (is_costly_ && expression_->is_call_of("REPLACE"))
    claim.add(arguments_[0]->text().size() * arguments_[2]->text().size());
  if (is_costly_) budget.check_time();

  Result result = expression_->function()->compute(Arguments(arguments_));
  note_outcome(result && !(is_equality_ && are_never_equal(*arguments_[0], *arguments_[1])));
  return result ? &(result_ = std::move(*result)) : nullptr;
}

// An error decides only if no operand does.
const Value* CompiledExpression::connective(const Solution& solution) {
  const bool decisive = form_ == Form::any;
  bool has_error = false;
  for (CompiledExpression& operand : operands_) {
    evaluation_->budget->spend();
    const Value* result = operand.value(solution);
    const Truth truth = result == nullptr ? Truth() : truth_of(*result);
    if (truth == decisive) return truth_value(decisive);
    has_error = has_error || !truth;
  }
  return has_error ? nullptr : truth_value(!decisive);
}

const Value* CompiledExpression::membership(const Solution& solution) {
  const Value* member = operands_.front().value(solution);
  if (form_ == Form::in_set)
    return member == nullptr ? nullptr : truth_value(constants_.contains(*member));
  const bool is_strict = expression_->function() != functions().find("IN");
  bool has_error = false;
  for (CompiledExpression& operand : std::span(operands_).subspan(1)) {
    evaluation_->budget->spend();
    arguments_ = {member, operand.value(solution)};
    const bool are_there = member != nullptr && arguments_[1] != nullptr;
    const Truth truth = are_there ? are_equal(*member, *arguments_[1], is_strict) : Truth();
    if (are_there) note_outcome(truth && !are_never_equal(*member, *arguments_[1]));
    if (truth == true) return truth_value(true);
    has_error = has_error || !truth;
  }
  return has_error ? nullptr : truth_value(false);
}

const Value* CompiledExpression::blank_node(const Solution& solution) {
  if (operands_.empty())
    return &(result_ = Value::local(std::to_string(++evaluation_->blank_nodes), "new"));
  const Value* label = operands_.front().value(solution);
  if (label == nullptr || label->type() != Datatype::string) return nullptr;
  return &(result_ =
               Value::local(fmt::format("{}n{}", evaluation_->solutions, label->text()), "new"));
}

const Value* CompiledExpression::value(const Solution& solution) {
  switch (form_) {
    case Form::constant: return &expression_->constant();
    case Form::variable: {
      const Result& term = solution[expression_->variable()->number];
      return term ? &*term : nullptr;
    }
    case Form::mapped_term: return maker_.value().make(result_) ? &result_ : nullptr;
    case Form::condition: return truth_value(!field_->is_null);
    case Form::call: return call(solution);
    case Form::any:
    case Form::all: return connective(solution);
    case Form::in:
    case Form::in_set: return membership(solution);
    case Form::bound: return truth_value(operands_.front().value(solution) != nullptr);
    case Form::blank_node: return blank_node(solution);
    case Form::choice: {
      const Value* test = operands_.front().value(solution);
      const Truth truth = test == nullptr ? Truth() : truth_of(*test);
      return truth ? operands_[*truth ? 1 : 2].value(solution) : nullptr;
    }
    case Form::coalesce: break;
  }
  for (CompiledExpression& operand : operands_) {
    if (const Value* result = operand.value(solution)) return result;
  }
  return nullptr;
}

bool CompiledExpression::holds(const Solution& solution) {
  const Value* result = value(solution);
  return result != nullptr && truth_of(*result) == true;
}

void CompiledExpression::assign(const Solution& solution, Result& term) {
  if (maker_) {
    if (!maker_->make(term ? *term : term.emplace())) term.reset();
  } else if (const Value* result = value(solution)) {
    term = *result;
  } else {
    term.reset();
  }
}

std::vector<CompiledExpression> compile(const Expressions& expressions, Evaluation& evaluation,
                                        const CurrentRow* row) {
  std::vector<CompiledExpression> compiled;
  compiled.reserve(expressions.size());
  for (const Expression& expression : expressions)
    compiled.emplace_back(expression, evaluation, row);
  return compiled;
}

bool all_hold(std::vector<CompiledExpression>& tests, const Solution& solution) {
  return std::ranges::all_of(tests, [&](CompiledExpression& test) { return test.holds(solution); });
}

}  // namespace rifd2rme::sparql
