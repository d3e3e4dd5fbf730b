// Keeps the conflict set in step with the facts, after the TREAT algorithm: no partial matches are
// stored, and a changed fact starts a join, over hash indexes, from each pattern that it fits.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "engine/reasoner/conflict_set.hpp"
#include "engine/reasoner/matcher.hpp"

namespace rifd2rme {

struct FactRow {
  std::size_t relation = 0;
  Relation::Row row = 0;
};

class Network {
 public:
  Network(const Program& program, KnowledgeBase& facts, Matcher& matcher, ConflictSet& conflicts);

  /// Matches every rule against the initial state.
  void start();
  /// Takes in the facts that one action has just added.
  void added(std::span<const FactRow> facts);
  /// Removes the facts of one action.
  void remove(std::span<const FactRow> facts);
  /// The filter on rows under which an instance holds, if there is one.
  std::optional<Value> filter_of(std::size_t rule, std::span<const Term> values);
  /// The slots in the matches that make an instance hold.
  std::vector<std::vector<Term>> witnesses(std::size_t rule, std::span<const Term> values);
  /// The rule that was matched last.
  [[nodiscard]] std::size_t current_rule() const { return current_rule_; }

 private:
  struct RuleState {
    /// Room to match in, which the alternatives of one written rule share.
    std::shared_ptr<std::vector<Term>> slots;
    std::optional<JoinPlan> check;
    /// Whether an instance may outlive a fact that it matched, because another can take its place.
    bool has_witnesses = false;
  };
  /// A pattern of a rule, as the start of a join.
  struct Trigger {
    std::size_t rule = 0;
    std::vector<const Conjunction*> path;
    const Pattern* pattern = nullptr;
    std::optional<std::pair<Unifier, JoinPlan>> plan;
  };
  /// The triggers of a relation whose constants stand in the same columns, by those constants.
  struct AlphaIndex {
    Relation::Columns columns;
    std::unique_ptr<Relation> constants;
    std::vector<std::vector<Trigger>> triggers;
  };
  /// Instances whose place in the conflict set must be settled once the action is complete.
  struct PendingCheck {
    std::size_t rule = 0;
    std::size_t first_term = 0;
  };

  void add_triggers(std::size_t rule, std::vector<const Conjunction*>& path);
  void react(FactRow fact, bool is_added);
  void react(Trigger& trigger, std::span<const Term> fact, bool is_added);
  void run_pending_checks();
  /// Puts the values into the rule's slots, and gives the plan that tests them.
  const JoinPlan& enter(std::size_t rule, const Term* values);
  Matcher::Verdict check(std::size_t rule, const Term* values);
  [[nodiscard]] JoinPlanner planner(std::size_t rule) const;

  const Program* program_;
  KnowledgeBase* facts_;
  Matcher* matcher_;
  ConflictSet* conflicts_;
  std::vector<RuleState> rules_;
  std::vector<std::vector<AlphaIndex>> alpha_indexes_;  ///< By relation.
  std::size_t current_rule_ = 0;
  Matches matches_;
  std::vector<Term> key_;
  std::vector<PendingCheck> pending_checks_;
  std::vector<Term> pending_terms_;
};

}  // namespace rifd2rme
