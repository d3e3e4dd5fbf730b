// A term or a filter of an executable rule, with its names resolved to columns.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "engine/builtins/library.hpp"

namespace rifd2rme {

/// A column of one of a scan's rows.
struct CellRef {
  std::size_t row = 0;
  std::size_t column = 0;

  auto operator<=>(const CellRef&) const = default;
};

struct Expression {
  enum class Kind : std::uint8_t {
    constant,
    cell,      ///< Its natural literal. NULL has no value, and nor has a call of it.
    call,      ///< A function or predicate of `row_functions()`.
    each,      ///< Each item of a list in turn. Equal expressions in one statement go in step.
    coalesce,  ///< The first argument that has a value.
    // Only in filters:
    all,
    any,
    negation,
    equal,
    has_value,
  };
  Kind kind = Kind::constant;
  Value constant;
  CellRef cell;
  const Builtin* function = nullptr;
  std::vector<Expression> arguments;

  static Expression of(Value value) { return {.constant = std::move(value)}; }
  static Expression of(CellRef place) { return {.kind = Kind::cell, .cell = place}; }
  static Expression call(std::string_view name, std::vector<Expression> arguments);

  [[nodiscard]] bool is_constant() const { return kind == Kind::constant; }
  [[nodiscard]] bool is_call_of(std::string_view name) const {
    return kind == Kind::call && function->iri == name;
  }
  /// Whether it is rm:literal or rm:langLiteral, as they are without --strict. Those convert a
  /// value, and do without a second argument that is NULL.
  [[nodiscard]] bool is_lenient_literal() const;
  [[nodiscard]] std::size_t hash() const;
  bool operator==(const Expression& other) const;
};

/// Calls `visit` with the expression and everything in it. `E` is `Expression`, const or not.
template <typename E, typename Visit>
void for_each_part(E& expression, const Visit& visit) {
  visit(expression);
  for (E& argument : expression.arguments) for_each_part(argument, visit);
}

bool contains(const Expression& expression, Expression::Kind kind);

/// Adds the cells without which the term has no value, or the filter does not hold.
void add_needed_cells(const Expression& expression, std::vector<CellRef>& cells);

}  // namespace rifd2rme
