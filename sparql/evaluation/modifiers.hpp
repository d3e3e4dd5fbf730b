// ORDER BY, projection, DISTINCT, OFFSET and LIMIT (section 15).
#pragma once

#include "sparql/evaluation/expressions.hpp"

namespace rifd2rme::sparql {

/// `pattern` is of kind `select`, and `produce` feeds an `Emit` with the solutions of its part.
void apply_modifiers(const Pattern& pattern, const std::function<void(const Emit&)>& produce,
                     FormulaEvaluator& expressions, Context& context, const Emit& emit);

}  // namespace rifd2rme::sparql
