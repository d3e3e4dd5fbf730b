// The one type of expression: a term, a filter, or something that the database computes.
#pragma once

#include <set>
#include <variant>
#include <vector>

#include "database/schema.hpp"
#include "engine/builtins/library.hpp"

namespace rifd2rme {

struct Statement;
class TermShape;

/// `t0.name`: a column of the table that has this alias in a tree.
struct ColumnRef {
  std::size_t alias = 0;
  const Table* table = nullptr;
  std::size_t number = 0;

  [[nodiscard]] const Column& description() const { return table->columns[number]; }
  auto operator<=>(const ColumnRef&) const = default;
};

/// `each(list)`, `not(filter)` and so on.
enum class Operator : std::uint8_t {
  each,      ///< Each item of a list in turn. Equal expressions in one statement go in step.
  coalesce,  ///< The first argument that has a value.
  // Only in filters:
  all,
  any,
  negation,
  equal,
  has_value,
};

/// `sql(upper(t0.code))`: SQL text with an argument between each two pieces. It means what the
/// database makes of it. A constant among the arguments is a parameter.
struct SqlExpression {
  std::vector<std::string> pieces;
  const Column* result = nullptr;  ///< Null for a condition.

  bool operator==(const SqlExpression& other) const;
};

/// `t0.a = t1.b`: that two values are equal to the database.
struct SqlEquality {
  enum class Link : std::uint8_t {
    equal,      ///< By SQL's `=`.
    forward,    ///< The first is a foreign key's column, and refers to the second.
    backward,   ///< The second refers to the first.
    identical,  ///< Nothing tells them apart. NULL is identical to NULL.
    lexical,    ///< They have one lexical form.
  };
  Link link = Link::equal;

  bool operator==(const SqlEquality&) const = default;
};

/// In a query, a term that a rule makes: the one argument. That is computed as in an export, and
/// what is around it as SPARQL has it. It prints as its argument.
struct MappedTerm {
  const Statement* statement = nullptr;
  std::size_t position = 0;
  const TermShape* shape = nullptr;  ///< Its holes are the argument's cells, under other aliases.

  bool operator==(const MappedTerm& /*other*/) const { return true; }
};

/// `?x`: a variable of a rule over the data, or of a query.
struct RuleVariable {
  std::size_t number = 0;
  std::string name;

  bool operator==(const RuleVariable& other) const { return number == other.number; }
};

/// A *cell* is an expression whose value comes from the database: a column, or one of the two kinds
/// of SQL. It stands for its natural literal. NULL has no value, and nor has a call of it.
struct Expression {
  /// A built-in is a function or predicate of `row_functions()`, or in a query one of SPARQL's.
  std::variant<Value, ColumnRef, const Builtin*, Operator, SqlExpression, SqlEquality, RuleVariable,
               MappedTerm>
      head;
  std::vector<Expression> arguments;

  static Expression of(Value value) { return {std::move(value)}; }
  static Expression of(ColumnRef column) { return {column}; }
  static Expression call(std::string_view name, std::vector<Expression> arguments);

  [[nodiscard]] bool is_constant() const { return std::holds_alternative<Value>(head); }
  /// The empty string for any other expression.
  [[nodiscard]] const Value& constant() const;
  // Each of these is null for any other expression.
  [[nodiscard]] const ColumnRef* column() const { return std::get_if<ColumnRef>(&head); }
  [[nodiscard]] const SqlEquality* equality() const { return std::get_if<SqlEquality>(&head); }
  [[nodiscard]] const RuleVariable* variable() const { return std::get_if<RuleVariable>(&head); }
  [[nodiscard]] const MappedTerm* mapped_term() const { return std::get_if<MappedTerm>(&head); }
  [[nodiscard]] const Builtin* function() const;

  [[nodiscard]] bool is(Operator wanted) const;
  [[nodiscard]] bool is_call_of(std::string_view name) const {
    return function() != nullptr && function()->iri == name;
  }
  /// Whether it is rm:literal or rm:langLiteral, as they are without --strict. Those convert a
  /// value, and do without a second argument that is NULL.
  [[nodiscard]] bool is_lenient_literal() const;

  [[nodiscard]] bool is_cell() const;
  /// A cell that has a value where it is true. As a filter, it holds there.
  [[nodiscard]] bool is_sql_condition() const;
  /// A cell that is neither a column nor a condition.
  [[nodiscard]] bool is_computed() const;
  /// Of a cell.
  [[nodiscard]] const Column& description() const;

  [[nodiscard]] std::size_t hash() const;
  bool operator==(const Expression& other) const;
};
using Expressions = std::vector<Expression>;

struct ExpressionHash {
  std::size_t operator()(const Expression& expression) const { return expression.hash(); }
};

/// Calls `visit` with the expression and everything in it. `E` is `Expression`, const or not.
template <typename E, typename Visit>
void for_each_part(E& expression, const Visit& visit) {
  visit(expression);
  for (E& argument : expression.arguments) for_each_part(argument, visit);
}

/// Calls `visit` with each cell that lies in no other.
template <typename E, typename Visit>
void for_each_cell(E& expression, const Visit& visit) {
  if (expression.is_cell()) {
    visit(expression);
    return;
  }
  for (E& argument : expression.arguments) for_each_cell(argument, visit);
}

/// Calls `visit` with each `ColumnRef`, at any depth.
template <typename E, typename Visit>
void for_each_column(E& expression, const Visit& visit) {
  for_each_part(expression, [&](E& part) {
    if (auto* column = std::get_if<ColumnRef>(&part.head)) visit(*column);
  });
}

using Aliases = std::set<std::size_t>;

Aliases aliases_of(const Expression& expression);
bool contains(const Expression& expression, Operator wanted);
/// The parts of an `all`, at any depth, or else the filter itself.
Expressions conjuncts_of(Expression filter);
/// Adds the cells without which the term has no value, or the filter does not hold.
void add_needed_cells(const Expression& expression, std::vector<const Expression*>& cells);
/// Adds it unless it is there.
void add_once(Expressions& expressions, const Expression& expression);

}  // namespace rifd2rme
