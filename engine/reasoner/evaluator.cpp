#include "engine/reasoner/evaluator.hpp"

#include <algorithm>
#include <utility>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

Value filter::combine(std::string_view connective, std::vector<Value> filters) {
  return filters.size() == 1 ? filters.front()
                             : Value::deferred(std::string(connective), std::move(filters));
}

template <typename Use>
bool Evaluator::with_arguments(const std::vector<Operand>& operands, const Term* slots,
                               bool must_exist, const Use& use) {
  const std::size_t base = stack_.size();
  bool deferred = false;
  for (const Operand& operand : operands) {
    const std::optional<Term> argument =
        must_exist ? required(operand, slots) : term(operand, slots);
    if (!argument) break;
    const Value& value = (*terms_)[*argument];
    deferred = deferred || value.is_deferred();
    work_ += (value.type() == Datatype::string || value.is_iri() ? 8 : value.text().size() + 4) +
             value.weight() / 16;
    stack_.push_back(&value);
  }
  const bool complete = stack_.size() == base + operands.size();
  if (complete) use(Arguments(std::span(stack_).subspan(base)), deferred);
  stack_.resize(base);
  return complete;
}

bool Evaluator::on_integers(const Builtin& builtin, const std::vector<Operand>& operands,
                            const Term* slots, std::int64_t& result) {
  const auto read = [&](const Operand& operand, std::int64_t& number) {
    if (operand.function != nullptr)
      return on_integers(*operand.function, operand.arguments, slots, number);
    const std::int64_t* known = terms_->integer(slots[operand.slot]);
    if (known != nullptr) number = *known;
    return known != nullptr;
  };
  std::int64_t a = 0;
  std::int64_t b = 0;
  ++work_;
  return builtin.on_integers != nullptr && read(operands[0], a) && read(operands[1], b) &&
         builtin.on_integers(a, b, result);
}

std::optional<Term> Evaluator::call(const Operand& operand, const Term* slots, bool must_exist) {
  constexpr std::size_t largest_value = std::size_t{64} << 20U;
  const Builtin& function = *operand.function;
  if (std::int64_t number = 0; on_integers(function, operand.arguments, slots, number))
    return terms_->intern(number);
  std::optional<Term> result;
  with_arguments(operand.arguments, slots, must_exist, [&](Arguments given, bool deferred) {
    try {
      const bool waits = function.timing == Builtin::Timing::with_rows ||
                         (deferred && function.timing == Builtin::Timing::when_known);
      Result value = waits ? Value::deferred(function.iri, given.copy()) : function.compute(given);
      if (value && value->weight() > largest_value)
        throw Error("a computed value is larger than the limit of 64 MiB");
      if (value) result = terms_->intern(std::move(*value));
      if (!result && must_exist) throw Error(function.describe_failure(given));
    } catch (const Error& error) {
      throw error.at(operand.position);
    }
  });
  return result;
}

bool Evaluator::may_hold(const Test& test, const Term* slots, std::vector<Value>& filters) {
  if (test.predicate == nullptr) {
    const std::optional<Term> left = term(test.arguments[0], slots);
    const std::optional<Term> right = term(test.arguments[1], slots);
    if (!left || !right) return false;
    if (!(*terms_)[*left].is_deferred() && !(*terms_)[*right].is_deferred()) return *left == *right;
    filters.push_back(
        Value::deferred(std::string(filter::equal), {(*terms_)[*left], (*terms_)[*right]}));
    return true;
  }
  if (std::int64_t truth = 0; on_integers(*test.predicate, test.arguments, slots, truth))
    return truth != 0;
  bool holds = false;
  with_arguments(test.arguments, slots, false, [&](Arguments given, bool deferred) {
    try {
      deferred = deferred || matches_data(test);
      if (deferred) filters.push_back(Value::deferred(test.predicate->iri, given.copy()));
      holds = deferred || test.predicate->holds(given);
    } catch (const Error& error) {
      throw error.at(test.position);
    }
  });
  return holds;
}

std::vector<Term> Evaluator::solutions(const Test& test, std::size_t side, const Term* slots) {
  const std::optional<Term> other = term(test.arguments[1 - side], slots);
  if (!other) return {};
  const Builtin::Solver& solver =
      *std::ranges::find(test.predicate->solvers, side, &Builtin::Solver::position);
  const Value& known = (*terms_)[*other];
  if (known.is_deferred()) return {terms_->intern(Value::deferred(solver.deferred_as, {known}))};
  std::vector<Term> result;
  for (Value& value : solver.solve(known)) result.push_back(terms_->intern(std::move(value)));
  work_ += 10 * result.size();
  return result;
}

}  // namespace rifd2rme
