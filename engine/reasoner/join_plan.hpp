// The order in which the parts of a condition are matched, given which variables are known.
#pragma once

#include <utility>
#include <vector>

#include "engine/compiler/program.hpp"
#include "kb/knowledge_base.hpp"

namespace rifd2rme {

struct MatchStep;

struct JoinPlan {
  std::vector<MatchStep> steps;
  /// From this step on, the instance is known and one match is enough.
  std::size_t decided_at = SIZE_MAX;
};

/// How a fact's terms meet a pattern's slots.
struct Unifier {
  using Link = std::pair<std::uint32_t, Slot>;
  std::vector<Link> binds;   ///< The slot takes the term of this column.
  std::vector<Link> checks;  ///< The column must equal the slot, after the binds.

  bool apply(std::span<const Term> fact, Term* slots) const {
    for (const auto& [column, slot] : binds) slots[slot] = fact[column];
    for (const auto& [column, slot] : checks) {
      if (slots[slot] != fact[column]) return false;
    }
    return true;
  }
};

struct MatchStep {
  enum class Kind : std::uint8_t {
    probe,     ///< Tries each fact of `relation` that has `key` in `columns`.
    test,      ///< Evaluates `test`.
    bind,      ///< Gives argument `side` of `test` each value that makes the test hold.
    confirm,   ///< Checks that argument `side` has one of the values that `bind` would give it.
    negation,  ///< Goes on unless `denied` has a match.
  };
  Kind kind = Kind::probe;
  Relation* relation = nullptr;
  Relation::Columns columns;
  /// Made when the step first runs, so that no index is kept for a join that never gets here.
  mutable const Relation::Index* index = nullptr;
  std::vector<Slot> key;
  mutable std::vector<Term> key_terms;
  Unifier unifier;
  const Test* test = nullptr;
  std::size_t side = 0;
  JoinPlan denied;
  const Pattern* pattern = nullptr;       ///< What a probe stands for.
  const Conjunction* negation = nullptr;  ///< What `denied` stands for.
};

class JoinPlanner {
 public:
  JoinPlanner(const Rule& rule, bool defers, KnowledgeBase& facts)
      : rule_(&rule), defers_(defers), facts_(&facts) {}

  /// Finds every instance.
  [[nodiscard]] JoinPlan all_instances() const;
  /// The same, with the patterns in the order in which they are written.
  [[nodiscard]] JoinPlan as_written() const;
  /// Tests one instance, whose variables are bound.
  [[nodiscard]] JoinPlan one_instance() const;
  /// Finds the instances that one fact bears on, once it is unified with `seed`. `path` leads from
  /// the rule's condition to the conjunction of the seed. For a seed inside a negation these are
  /// only candidates: negations are not tested.
  [[nodiscard]] std::pair<Unifier, JoinPlan> seeded(const std::vector<const Conjunction*>& path,
                                                    const Pattern& seed) const;

 private:
  struct Work {
    std::vector<const Pattern*> patterns;
    std::vector<const Test*> tests;
    std::vector<const Conjunction*> negations;
    bool keeps_order = false;
    void add(const Conjunction& conjunction, bool with_negations);
  };
  [[nodiscard]] JoinPlan order(Work work, std::vector<bool> bound) const;
  [[nodiscard]] JoinPlan order(const Conjunction& conjunction, std::vector<bool> bound) const;
  bool add_ready_test(Work& work, std::vector<bool>& bound, JoinPlan& plan, bool may_bind) const;
  void add_probe(Work& work, std::vector<bool>& bound, JoinPlan& plan) const;

  const Rule* rule_;
  bool defers_;
  KnowledgeBase* facts_;
};

}  // namespace rifd2rme
