// Turns terms back into the values of cells, so that the database can find their rows.
#pragma once

#include "algebra/term_shape.hpp"

namespace rifd2rme {

/// Conditions that every wanted row meets. Other rows may meet them too.
struct LookUp {
  sql::Expressions conditions;
  std::vector<std::pair<Expression, std::string>> lexical_forms;  ///< Those that are asked for.

  /// Asks for the cells that the term reveals. False if no row can give it this shape.
  bool require(const TermShape& shape, const Value& term, const Dialect& dialect);
};

}  // namespace rifd2rme
