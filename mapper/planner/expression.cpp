#include "mapper/planner/expression.hpp"

#include <algorithm>
#include <utility>

#include "mapper/vocabulary/names.hpp"
#include "mapper/vocabulary/row_functions.hpp"

namespace rifd2rme {

Expression Expression::call(std::string_view name, std::vector<Expression> arguments) {
  return {.kind = Kind::call,
          .function = row_functions().find(name),
          .arguments = std::move(arguments)};
}

bool Expression::is_lenient_literal() const {
  static const Builtin* const typed = row_functions().find(vocabulary::literal);
  static const Builtin* const tagged = row_functions().find(vocabulary::lang_literal);
  return function == typed || function == tagged;
}

std::size_t Expression::hash() const {
  std::size_t result =
      is_constant() ? constant.hash()
                    : mix_hash(mix_hash(static_cast<std::size_t>(kind), cell.row), cell.column);
  for (const Expression& argument : arguments) result = mix_hash(result, argument.hash());
  return result;
}

bool Expression::operator==(const Expression& other) const {
  return kind == other.kind && cell == other.cell && function == other.function &&
         constant == other.constant && arguments == other.arguments;
}

bool contains(const Expression& expression, Expression::Kind kind) {
  return expression.kind == kind ||
         std::ranges::any_of(expression.arguments,
                             [kind](const Expression& part) { return contains(part, kind); });
}

void add_needed_cells(const Expression& expression, std::vector<CellRef>& cells) {
  using Kind = Expression::Kind;
  if (expression.kind == Kind::cell) cells.push_back(expression.cell);
  if (expression.kind == Kind::coalesce || expression.kind == Kind::any ||
      expression.kind == Kind::negation)
    return;
  for (const Expression& argument : expression.arguments) {
    add_needed_cells(argument, cells);
    if (expression.is_lenient_literal()) return;
  }
}

}  // namespace rifd2rme
