#include "engine/compiler/rule_size.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/limits.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t max_disjuncts = 65536;
/// Matching recurses through the parts of a conjunction, and plans a join from each.
constexpr std::size_t max_conjuncts = 500;
constexpr std::size_t max_copied_terms = 2'000'000;

std::size_t terms_in(const std::vector<Operand>& operands) {
  std::size_t count = operands.size();
  for (const Operand& operand : operands) count += terms_in(operand.arguments);
  return count;
}

std::size_t terms_in(const Disjunction& alternatives) {
  std::size_t count = 0;
  for (const Conjunction& one : alternatives) {
    count += 1 + terms_in(one.negations);
    for (const Pattern& pattern : one.patterns) count += 1 + (pattern.slots.size() / 8);
    for (const Test& test : one.tests) count += terms_in(test.arguments);
  }
  return count;
}

/// The most steps that are under way at once while the conjunction is matched.
std::size_t depth_of(const Conjunction& conjunction) {
  std::size_t inner = 0;
  for (const Conjunction& denied : conjunction.negations) inner = std::max(inner, depth_of(denied));
  return conjunction.patterns.size() + conjunction.tests.size() + conjunction.negations.size() +
         inner;
}

}  // namespace

/// Multiplying out copies each side once for each further alternative of the other.
void count_copies(const Disjunction& left, const Disjunction& right, const Position& position,
                  RuleScope& scope) {
  constexpr const char* hint = "let other rules derive some of its disjunctions as facts";
  if (left.size() * right.size() > max_disjuncts)
    throw Error(position,
                fmt::format("this condition has more than {} alternatives", max_disjuncts), hint);
  std::size_t& copied = scope.symbols().copied_terms;
  if (right.size() > 1) copied += terms_in(left) * (right.size() - 1);
  if (left.size() > 1) copied += terms_in(right) * (left.size() - 1);
  if (copied > max_copied_terms) {
    throw LimitError(
        position,
        fmt::format(
            "multiplying out the alternatives of the rules copies more than the limit of {} terms",
            max_copied_terms),
        hint);
  }
}

void require_few_parts(const Conjunction& conjunction, const Position& position) {
  if (depth_of(conjunction) > max_conjuncts) {
    throw Error(position, fmt::format("this condition has more than {} parts", max_conjuncts),
                "let other rules derive some of them as facts");
  }
}

}  // namespace rifd2rme
