#include "algebra/execution/row_evaluator.hpp"

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "algebra/functions/row_functions.hpp"
#include "kb/lexical.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

void add_lists(const Expression& expression, std::vector<const Expression*>& lists) {
  if (expression.is(Operator::negation)) return;
  for (const Expression& argument : expression.arguments) add_lists(argument, lists);
  if (expression.is(Operator::each) &&
      std::ranges::none_of(lists, [&](const Expression* known) { return *known == expression; })) {
    lists.push_back(&expression);
  }
}

const Value* RowEvaluator::chosen(const Expression& list) const {
  for (const auto& [known, item] : choices_) {
    if (known == &list || *known == list) return item;
  }
  return nullptr;
}

bool RowEvaluator::any_choice(std::span<const Expression* const> lists, bool must_exist,
                              const std::function<bool()>& body) {
  if (lists.empty()) return body();
  const Expression& each = *lists.front();
  const auto rest = [&] { return any_choice(lists.subspan(1), must_exist, body); };
  if (chosen(each) != nullptr) return rest();
  const Result list = value(each.arguments[0], must_exist);
  if (list && !list->is_list() && must_exist)
    throw Error("rm:each needs a list, but is given " + paper_notation(*list));
  // With no item to choose, the expression is NULL, which rm:coalesce or a negation may allow for.
  if (!list || list->items().empty()) return rest();

  return std::ranges::any_of(list->items(), [&](const Value& item) {
    struct Choice {
      std::vector<std::pair<const Expression*, const Value*>>* choices;
      ~Choice() { choices->pop_back(); }
    };
    choices_.emplace_back(&each, &item);
    const Choice undone{&choices_};
    return rest();
  });
}

bool RowEvaluator::evaluate_arguments(const Expression& call, bool must_exist,
                                      std::vector<Value>& values,
                                      std::vector<const Value*>& pointers) {
  values.reserve(call.arguments.size());
  pointers.reserve(call.arguments.size());
  for (const Expression& argument : call.arguments) {
    if (argument.is_constant()) {
      pointers.push_back(&argument.constant());
    } else if (Result result = value(argument, must_exist)) {
      pointers.push_back(&values.emplace_back(std::move(*result)));
    } else {
      return false;
    }
  }
  return true;
}

Result RowEvaluator::value(const Expression& term, bool must_exist) {
  if (term.is_constant()) return term.constant();
  if (term.variable() != nullptr) return value_of_(term.variable()->number);
  if (term.is_cell()) {
    const Field& field = row_->field(term);
    if (field.is_null) return std::nullopt;
    if (!is_utf8(field.literal.lexical()))
      throw Error(quote_briefly(field.literal.lexical()) + " is not UTF-8");
    return Value::literal(std::string(field.literal.lexical()), field.literal.type());
  }
  if (term.is(Operator::each)) {
    const Value* item = chosen(term);
    return item == nullptr ? std::nullopt : Result(*item);
  }
  if (term.is(Operator::coalesce)) {
    for (const Expression& argument : term.arguments) {
      if (Result result = value(argument, must_exist)) return result;
    }
    return std::nullopt;
  }
  return call(term, must_exist);
}

Result RowEvaluator::call(const Expression& term, bool must_exist) {
  std::vector<Value> values;
  std::vector<const Value*> pointers;
  if (!evaluate_arguments(term, must_exist, values, pointers)) {
    // With NULL for its language or datatype, a literal is still there.
    if (pointers.empty() || !term.is_lenient_literal() || !pointers[0]->is_literal())
      return std::nullopt;
    return term.is_call_of(vocabulary::literal) ? *pointers[0] : Value::string(pointers[0]->text());
  }
  try {
    Result result = term.function()->compute(Arguments(pointers));
    if (result || !must_exist) return result;
  } catch (const InvalidTerm&) {
    if (must_exist) throw;
    return std::nullopt;
  }
  throw Error(term.function()->describe_failure(Arguments(pointers)));
}

bool RowEvaluator::test(const Expression& filter) {
  if (filter.is_sql_condition()) return !row_->field(filter).is_null;
  if (filter.is(Operator::has_value) && filter.arguments[0].is_cell()) {
    return !row_->field(filter.arguments[0]).is_null;
  }
  std::vector<Value> values;
  std::vector<const Value*> pointers;
  if (!evaluate_arguments(filter, false, values, pointers)) return false;
  if (filter.is(Operator::equal)) return same_value(*pointers[0], *pointers[1]);
  return filter.is(Operator::has_value) || filter.function()->holds(Arguments(pointers));
}

bool RowEvaluator::holds(const Expression& filter) {
  const auto part_holds = [&](const Expression& part) { return holds(part); };
  if (filter.is(Operator::all)) return std::ranges::all_of(filter.arguments, part_holds);
  if (filter.is(Operator::any)) return std::ranges::any_of(filter.arguments, part_holds);
  if (!filter.is(Operator::negation)) return test(filter);
  // A list that only the negation reads is existential: no item may pass.
  std::vector<const Expression*> lists;
  add_lists(filter.arguments[0], lists);
  return !any_choice(lists, false, [&] { return holds(filter.arguments[0]); });
}

bool add_guards(const Expression& filter, const RowReader& row, std::vector<const Field*>& guards) {
  bool are_all = true;
  for (const Expression& test : conjuncts_of(filter)) {
    const bool is_guard =
        test.is_sql_condition() || (test.is(Operator::has_value) && test.arguments[0].is_cell());
    if (is_guard) guards.push_back(&row.field(test.is_cell() ? test : test.arguments[0]));
    are_all = are_all && is_guard;
  }
  return are_all;
}

}  // namespace rifd2rme
