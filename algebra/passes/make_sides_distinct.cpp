#include <algorithm>

#include "algebra/passes/join_sides.hpp"
#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"

namespace rifd2rme {
namespace {

/// Whether the rows of the step's table are known to differ in what the construct reads of them.
bool gives_a_key(OpenConstruct& open, std::size_t step) {
  Key columns;
  for (const Expression& cell : cells_given_by(open, step)) {
    if (cell.column() != nullptr) columns.push_back(cell.column()->number);
  }
  return open.chain.steps[step].table().table->is_unique(columns);
}

}  // namespace

// If `m` rows on one side and `n` on the other agree in all that is read, the join has `m * n` rows
// for one statement. That takes two sides on which the join's columns are no key.
void make_sides_distinct(Construct& construct, const Dialect& dialect) {
  // An error names its rows by their keys.
  if (std::ranges::all_of(construct.statements, &Statement::is_error)) return;
  OpenConstruct open(construct);
  std::vector<JoinStep>& steps = open.chain.steps;
  if (steps.size() < 2 || !dialect.digest({})) return;
  Aliases sides;
  for (std::size_t number = 1; number < steps.size(); ++number) {
    if (is_many_to_many(steps, number)) sides.insert({0, number});
  }
  for (const std::size_t number : sides) {
    if (gives_a_key(open, number) || cells_given_by(open, number).empty()) continue;
    take_own_conditions(open, number);
    steps[number].source =
        applied_to(std::move(steps[number].source), Distinct{cells_given_by(open, number)});
    open.note("make-sides-distinct: rows of " + steps[number].table().table->describe() +
              " that agree in what is read are joined once");
  }
}

}  // namespace rifd2rme
