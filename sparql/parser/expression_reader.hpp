// Turns the expressions of a query's tree into formulas.
#pragma once

#include <functional>

#include "sparql/parser/term_reader.hpp"

namespace rifd2rme::sparql {

class ExpressionReader {
 public:
  /// `read_pattern` serves EXISTS.
  ExpressionReader(TermReader& terms, std::function<Pattern(const SyntaxNode&)> read_pattern);

  /// Each aggregate goes to `aggregates`, and leaves a variable. With null, it is an error.
  Expression read(const SyntaxNode& node, std::vector<Aggregate>* aggregates = nullptr);

 private:
  Expression operation(const SyntaxNode& node, std::vector<Aggregate>* aggregates);
  Expression call(const SyntaxNode& node, std::vector<Aggregate>* aggregates);
  Expression aggregate(const SyntaxNode& node, Aggregate::Kind kind,
                       std::vector<Aggregate>* aggregates);
  Expression keyword_call(const SyntaxNode& node, std::vector<Expression> arguments);

  TermReader* terms_;
  std::function<Pattern(const SyntaxNode&)> read_pattern_;
  Value now_;
};

inline Expression formula_of(Variable variable) {
  return {.kind = Expression::Kind::variable, .variable = variable};
}

}  // namespace rifd2rme::sparql
