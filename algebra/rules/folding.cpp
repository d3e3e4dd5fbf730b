#include "algebra/rules/folding.hpp"

#include <algorithm>

#include "algebra/execution/row_evaluator.hpp"
#include "algebra/functions/names.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"

namespace rifd2rme {
namespace {

bool is_ground(const Expression& expression) {
  return !expression.is_cell() && expression.variable() == nullptr &&
         !expression.is(Operator::each) && std::ranges::all_of(expression.arguments, is_ground);
}

/// Whether it has a value wherever the premises that it is taken from have.
bool is_plain_term(const Expression& term) {
  return term.variable() != nullptr || as_template(term).has_value();
}

std::optional<bool> fold_connective(Expression& test) {
  const bool neutral = test.is(Operator::all);
  Expressions open;
  for (Expression& part : test.arguments) {
    const std::optional<bool> answer = fold_test(part);
    if (answer && *answer != neutral) return answer;
    if (!answer) open.push_back(std::move(part));
  }
  if (open.empty()) return neutral;
  if (open.size() == 1) {
    test = std::move(open.front());
  } else {
    test.arguments = std::move(open);
  }
  return std::nullopt;
}

}  // namespace

TermKind kind_of(const Expression& term) {
  if (term.is_constant()) {
    const Value& value = term.constant();
    return value.is_literal() ? TermKind::literal
                              : (value.is_list() ? TermKind::list : TermKind::resource);
  }
  if (term.is_call_of(vocabulary::iri) || term.is_call_of(vocabulary::blank_node))
    return TermKind::resource;
  if (term.is_cell() || term.is_call_of(vocabulary::literal) ||
      term.is_call_of(vocabulary::lang_literal) || term.is_call_of(vocabulary::text))
    return TermKind::literal;
  if (term.is(Operator::coalesce)) {
    const TermKind first = kind_of(term.arguments.front());
    return std::ranges::all_of(term.arguments,
                               [&](const Expression& one) { return kind_of(one) == first; })
               ? first
               : TermKind::unknown;
  }
  if (term.function() == nullptr) return TermKind::unknown;
  const std::string& name = term.function()->iri;
  if (name == ns::func("concat")) return TermKind::literal;
  for (const std::string_view function :
       {"make-list", "sublist", "append", "concatenate", "insert-before", "remove", "reverse",
        "index-of", "union", "distinct-values", "intersect", "except"}) {
    if (ns::func.has(function, name)) return TermKind::list;
  }
  return TermKind::unknown;
}

bool may_have_one_value(TermKind kind, const TermShape& shape, TermKind other_kind,
                        const TermShape& other_shape) {
  if (shape.constant() && other_shape.constant() && kind != TermKind::resource)
    return same_value(*shape.constant(), *other_shape.constant());
  if (kind == TermKind::unknown || other_kind == TermKind::unknown) return true;
  return kind == other_kind && (kind != TermKind::resource || shape.may_equal(other_shape));
}

std::optional<bool> fold_test(Expression& test) {
  if (test.is(Operator::all) || test.is(Operator::any)) return fold_connective(test);
  Expressions& parts = test.arguments;
  if (test.is(Operator::negation)) {
    const std::optional<bool> inner = fold_test(parts[0]);
    return inner ? std::optional(!*inner) : std::nullopt;
  }
  if (is_ground(test)) return RowEvaluator().holds(test);
  if (test.is(Operator::equal)) {
    if (parts[0] == parts[1] && is_plain_term(parts[0])) return true;
    if (!may_have_one_value(kind_of(parts[0]), TermShape(parts[0]), kind_of(parts[1]),
                            TermShape(parts[1])))
      return false;
  }
  if (test.is_call_of(vocabulary::is_literal) && kind_of(parts[0]) != TermKind::unknown) {
    if (kind_of(parts[0]) != TermKind::literal) return false;
    if (is_plain_term(parts[0])) return true;
  }
  if (test.is_call_of(vocabulary::is_value_of)) {
    const std::optional<TermTemplate> form = as_template(parts[0]);
    if (form && !form->is_natural && form->shape.is_literal() &&
        form->shape.datatype() == parts[1].constant().text())
      return true;
  }
  return std::nullopt;
}

}  // namespace rifd2rme
