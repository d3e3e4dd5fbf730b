// Holds each expression of an unfolding once, with what is known of it.
#pragma once

#include <unordered_map>

#include "algebra/rules/folding.hpp"

namespace rifd2rme {

struct PooledTerm {
  const Expression* expression = nullptr;
  std::size_t number = 0;  ///< In the order of their making.
  TermKind kind = TermKind::unknown;
  TermShape shape;
  Aliases aliases;
};

/// Two are the same pointer just if their expressions are equal.
using TermRef = const PooledTerm*;
using TermRefs = std::vector<TermRef>;

class TermPool {
 public:
  TermRef operator()(const Expression& expression);
  TermRef renamed(TermRef term, const Renaming& renaming);

 private:
  std::unordered_map<Expression, PooledTerm, ExpressionHash> terms_;
};

inline bool may_have_one_value(TermRef a, TermRef b) {
  return a == b || may_have_one_value(a->kind, a->shape, b->kind, b->shape);
}

/// Sorts by number, and leaves each once.
void make_set(TermRefs& terms);
/// Both have had `make_set`.
bool is_subset(const TermRefs& some, const TermRefs& all);

}  // namespace rifd2rme
