// What can be told of a term without reading a row.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "algebra/construct.hpp"
#include "algebra/term_template.hpp"

namespace rifd2rme {

/// Cells of a shape's own template.
using Cells = std::vector<const Expression*>;

class TermShape {
 public:
  /// The shape of the default graph.
  TermShape() : constant_(Value()) {}
  explicit TermShape(const Expression& term);

  [[nodiscard]] const std::optional<Value>& constant() const { return constant_; }
  [[nodiscard]] const std::optional<TermTemplate>& form() const { return template_; }

  /// If the two terms have the same text exactly when some of their cells have the same lexical
  /// forms, those cells in pairs.
  [[nodiscard]] std::optional<std::vector<std::pair<Expression, Expression>>> cells_to_equate(
      const TermShape& other) const;
  /// False only if no rows can make the two terms the same.
  [[nodiscard]] bool may_equal(const TermShape& other) const;
  /// The cells whose lexical forms can be read back from the term. `has_only_digits`, if it is set,
  /// is asked about a cell where that would reveal more.
  [[nodiscard]] Cells revealed_cells(
      const std::function<bool(const Expression&)>& has_only_digits = {}) const;
  /// Nothing if no row can make this term. Else the lexical forms that some of its cells must have.
  [[nodiscard]] std::optional<std::vector<std::pair<const Expression*, std::string>>> match(
      const Value& term) const;

 private:
  /// How many holes, from the first on, end at a character that no value has.
  [[nodiscard]] std::size_t leading_revealed_holes() const;
  std::optional<Value> constant_;
  std::optional<TermTemplate> template_;
};

/// Of subject, predicate, object and graph.
using Shapes = std::array<TermShape, 4>;

Shapes shapes_of(const Statement& statement);

}  // namespace rifd2rme
