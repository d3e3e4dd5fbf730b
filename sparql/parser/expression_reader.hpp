// Reads the expressions of a query's tree.
#pragma once

#include <functional>

#include "sparql/parser/term_reader.hpp"

namespace rifd2rme::sparql {

/// The pattern of an EXISTS, and the variable that stands for it in its expression.
struct Existence {
  Variable mark = 0;
  Pattern pattern;
};

struct Grouping;

/// What is taken out of some expressions, and has to be computed before them.
struct Extracted {
  std::vector<Existence> existences;

  /// If set, aggregates are allowed. They go there, and so do the EXISTS within them.
  Grouping* grouping = nullptr;

  /// `input`, with a mark for each existence.
  Pattern marked(Pattern input);
};

struct Grouping {
  op::Group group;
  Extracted extracted;
};

class ExpressionReader {
 public:
  /// `read_pattern` serves EXISTS.
  ExpressionReader(TermReader& terms, const Library& library,
                   std::function<Pattern(const SyntaxNode&)> read_pattern);

  Expression read(const SyntaxNode& node, Extracted& extracted);

 private:
  Expression operation(const SyntaxNode& node, Extracted& extracted);
  Expression call(const SyntaxNode& node, Extracted& extracted);
  Expression aggregate(const SyntaxNode& node, SetFunction::Kind kind, Grouping* grouping);
  Expression keyword_call(const SyntaxNode& node, Expressions arguments);
  Expression iri_call(const SyntaxNode& node, Expressions arguments);

  TermReader* terms_;
  const Library* library_;
  std::function<Pattern(const SyntaxNode&)> read_pattern_;
  Value now_;
};

}  // namespace rifd2rme::sparql
