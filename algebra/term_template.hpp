// Recognises the terms that are just constant text with cells between. The executor writes those
// without building values, and the planner can reason about which of them are equal.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algebra/expression.hpp"

namespace rifd2rme {

struct TermTemplate {
  struct Hole {
    Expression cell;
    bool iri_safe = false;
  };
  /// A term of the same kind and with the same datatype, language or scope, but with no text.
  Value shape;
  /// Whether the term is one cell's natural literal, whose datatype goes by the value.
  bool is_natural = false;
  /// Whether the text may be converted to the datatype, so that the term does not show its cells.
  bool may_be_converted = false;
  /// The text before each hole, and after the last. An IRI is valid whatever fills its holes.
  std::vector<std::string> texts{""};
  std::vector<Hole> holes;
};

std::optional<TermTemplate> as_template(const Expression& term);

}  // namespace rifd2rme
