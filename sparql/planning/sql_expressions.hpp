// Makes the algebra's conditions and computed cells, of a dialect's patterns.
#pragma once

#include "algebra/expression.hpp"
#include "database/sql/dialect.hpp"

namespace rifd2rme::sparql {

/// `always()` and `never()` are folded away, and so never reach SQL.
inline Expression always() { return {Operator::all}; }
inline Expression never() { return {Operator::any}; }
inline bool is_always(const Expression& condition) {
  return condition.is(Operator::all) && condition.arguments.empty();
}
inline bool is_never(const Expression& condition) {
  return condition.is(Operator::any) && condition.arguments.empty();
}

Expression all_hold(Expressions conditions);
Expression any_holds(Expressions conditions);

/// It holds where the condition is false or NULL.
Expression denied(Expression condition);

Expression is_not_null(const Expression& cell);

/// `pattern` has `{0}`, `{1}` and so on for the operands. Those are cells, conditions, and
/// constants that become parameters.
Expression sql_condition(std::string_view pattern, const Expressions& operands);

/// The pattern `{0}` gives the operand itself.
Expression sql_value(std::string_view pattern, const Expressions& operands,
                     const Column& description);

/// `cell IN (value, ...)`
Expression is_among(Expression cell, Expressions values);

/// That of a computed value whose natural literal has this type.
const Column& computed_column(Datatype type);

/// What a dialect wrote with `stand_in(number)` for each of the cells.
Expression condition_from(const sql::Expression& written, const Expressions& cells);
ColumnInQuery stand_in(const Expression& cell, std::size_t number);

/// A condition that holds wherever some test does.
struct Narrowing {
  Expression condition = always();
  bool is_exact = true;  ///< Whether it holds only there.

  static Narrowing unknown() { return {always(), false}; }
  static Narrowing of(bool truth) { return {truth ? always() : never()}; }
};

Narrowing all_hold(std::vector<Narrowing> parts);
Narrowing any_holds(std::vector<Narrowing> parts);

}  // namespace rifd2rme::sparql
