#include "algebra/expression.hpp"

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "algebra/functions/row_functions.hpp"

namespace rifd2rme {
bool SqlExpression::operator==(const SqlExpression& other) const {
  if (pieces != other.pieces || (result == nullptr) != (other.result == nullptr)) return false;
  return result == nullptr ||
         (result->kind == other.result->kind && result->type == other.result->type &&
          result->padded_to == other.result->padded_to);
}

Expression Expression::call(std::string_view name, std::vector<Expression> arguments) {
  return {row_functions().find(name), std::move(arguments)};
}

const Value& Expression::constant() const {
  static const Value none;
  return is_constant() ? std::get<Value>(head) : none;
}

const Builtin* Expression::function() const {
  const auto* found = std::get_if<const Builtin*>(&head);
  return found == nullptr ? nullptr : *found;
}

bool Expression::is(Operator wanted) const {
  const auto* found = std::get_if<Operator>(&head);
  return found != nullptr && *found == wanted;
}

bool Expression::is_lenient_literal() const {
  static const Builtin* const typed = row_functions().find(vocabulary::literal);
  static const Builtin* const tagged = row_functions().find(vocabulary::lang_literal);
  return function() == typed || function() == tagged;
}

bool Expression::is_cell() const {
  return column() != nullptr || equality() != nullptr ||
         std::holds_alternative<SqlExpression>(head);
}

bool Expression::is_computed() const {
  const auto* sql = std::get_if<SqlExpression>(&head);
  return sql != nullptr && sql->result != nullptr;
}

bool Expression::is_sql_condition() const {
  return is_cell() && column() == nullptr && !is_computed();
}

const Column& Expression::description() const {
  static const Column truth{.name = "condition", .kind = SqlKind::integer};
  if (column() != nullptr) return column()->description();
  return is_computed() ? *std::get<SqlExpression>(head).result : truth;
}

std::size_t Expression::hash() const {
  std::size_t result = is_constant() ? constant().hash() : head.index();
  if (column() != nullptr) result = mix_hash(mix_hash(result, column()->alias), column()->number);
  if (variable() != nullptr) result = mix_hash(result, variable()->number);
  if (const auto* sql = std::get_if<SqlExpression>(&head))
    result = mix_hash(result, std::hash<std::string>()(sql->pieces.back()));
  for (const Expression& argument : arguments) result = mix_hash(result, argument.hash());
  return result;
}

bool Expression::operator==(const Expression& other) const {
  return head == other.head && arguments == other.arguments;
}

Aliases aliases_of(const Expression& expression) {
  Aliases aliases;
  for_each_column(expression, [&](const ColumnRef& column) { aliases.insert(column.alias); });
  return aliases;
}

bool contains(const Expression& expression, Operator wanted) {
  return expression.is(wanted) ||
         std::ranges::any_of(expression.arguments,
                             [wanted](const Expression& part) { return contains(part, wanted); });
}

Expressions conjuncts_of(Expression filter) {
  if (!filter.is(Operator::all)) return {std::move(filter)};
  Expressions found;
  for (Expression& part : filter.arguments)
    std::ranges::move(conjuncts_of(std::move(part)), std::back_inserter(found));
  return found;
}

void add_needed_cells(const Expression& expression, std::vector<const Expression*>& cells) {
  // Any other SQL may have a value where its columns have none.
  if (expression.is_cell() && expression.equality() == nullptr) {
    cells.push_back(&expression);
    return;
  }
  if (expression.is(Operator::coalesce) || expression.is(Operator::any) ||
      expression.is(Operator::negation))
    return;
  for (const Expression& argument : expression.arguments) {
    add_needed_cells(argument, cells);
    if (expression.is_lenient_literal()) return;
  }
}

void add_once(Expressions& expressions, const Expression& expression) {
  if (std::ranges::count(expressions, expression) == 0) expressions.push_back(expression);
}

}  // namespace rifd2rme
