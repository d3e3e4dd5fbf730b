#include "algebra/rules/data_rule.hpp"

#include <algorithm>

namespace rifd2rme {
bool DataRule::makes_terms() const {
  return std::ranges::any_of(head.terms, [](const Expression& term) {
    return !term.is_constant() && term.variable() == nullptr;
  });
}

void substitute_variables(Expression& expression,
                          const std::function<const Expression*(std::size_t)>& term_of) {
  if (const RuleVariable* variable = expression.variable()) {
    if (const Expression* term = term_of(variable->number)) expression = *term;
    return;
  }
  for (Expression& argument : expression.arguments) substitute_variables(argument, term_of);
}

}  // namespace rifd2rme
