// Unfolding: a basic graph pattern is a union of branches, each with one rule for every triple
// pattern. A branch is one SQL join.
#pragma once

#include "algebra/join_chain.hpp"
#include "mapper/rule_index.hpp"
#include "sparql/algebra.hpp"

namespace rifd2rme::live {

/// A place in one of a branch's statements.
struct TermPosition {
  std::size_t statement = 0;
  std::size_t term = 0;

  bool operator==(const TermPosition&) const = default;
};

struct Branch {
  /// The tables of all rules. Only a row that may be missing has its conditions in its join.
  JoinChain rows;
  std::vector<Statement> statements;  ///< One for each triple pattern.
  std::vector<const IndexedRule*> rules;
  std::vector<Shapes> shapes;
  std::vector<std::pair<Expression, Expression>>
      equations;  ///< Those of the conditions that variables make.
  /// For each variable, a place that has it, and then those that SQL does not hold equal to that.
  std::map<sparql::Variable, std::vector<TermPosition>> positions;

  [[nodiscard]] const TermShape& shape(TermPosition position) const {
    return shapes[position.statement].at(position.term);
  }
};

/// Each branch, joined with each rule that can go with it. Nothing if that makes too many, if
/// it would multiply repeated triples, or if SQL cannot compare the terms of a variable that they
/// share.
std::optional<std::vector<Branch>> unfold(const std::vector<Branch>& branches,
                                          const sparql::QuadPattern& quad,
                                          const std::vector<const IndexedRule*>& rules,
                                          Database& database);

}  // namespace rifd2rme::live
