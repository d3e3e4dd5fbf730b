// A plan's rules, each by itself, ready to be matched with triple patterns.
#pragma once

#include "algebra/term_shape.hpp"

namespace rifd2rme {

/// Subject, predicate, object and perhaps graph. Any term will do where there is none.
using WantedTerms = std::vector<std::optional<Value>>;

struct IndexedRule {
  Construct construct;  ///< It has one statement.
  Shapes shapes;

  [[nodiscard]] const Statement& statement() const { return construct.statements.front(); }
};

class RuleIndex {
 public:
  /// Each has one statement.
  explicit RuleIndex(const Constructs& constructs);

  /// The rules whose templates can give these terms. `relation` is empty for a triple.
  [[nodiscard]] std::vector<const IndexedRule*> candidates(const WantedTerms& wanted,
                                                           const std::string& relation = "") const;
  [[nodiscard]] const std::vector<IndexedRule>& all() const { return rules_; }

 private:
  void add(Construct construct);

  std::vector<IndexedRule> rules_;
};

}  // namespace rifd2rme
