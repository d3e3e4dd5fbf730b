#include "algebra/passes/join_sides.hpp"

#include <algorithm>

namespace rifd2rme {
namespace {

void add_given_cells(const Expression& expression, std::size_t alias, Expressions& cells) {
  if (expression.is_cell() && aliases_of(expression) == Aliases{alias}) {
    add_once(cells, expression);
    return;
  }
  for (const Expression& argument : expression.arguments) add_given_cells(argument, alias, cells);
}

}  // namespace

void take_own_conditions(OpenConstruct& open, std::size_t step) {
  JoinStep& own = open.chain.steps[step];
  Expressions& conditions = step == 0 ? open.chain.filter : own.join.conditions;
  Expressions taken;
  for (Expression& condition : std::exchange(conditions, {}))
    (aliases_of(condition) == Aliases{step} ? taken : conditions).push_back(std::move(condition));
  own.source = filtered(std::move(own.source), std::move(taken));
}

Expressions cells_given_by(OpenConstruct& open, std::size_t step) {
  Expressions cells;
  open.for_each_use([&](const Expression& use) { add_given_cells(use, step, cells); });
  return cells;
}

}  // namespace rifd2rme
