#include "engine/reasoner/join_plan.hpp"

#include <algorithm>
#include <ranges>
#include <tuple>

namespace rifd2rme {
namespace {

/// Links the columns that `keyed` leaves to their slots, and marks those slots as bound.
Unifier unify(const Pattern& pattern, const Relation::Columns& keyed, std::vector<bool>& bound) {
  Unifier unifier;
  for (std::uint32_t column = 0; column < pattern.slots.size(); ++column) {
    if (std::ranges::binary_search(keyed, column)) continue;
    const Slot slot = pattern.slots[column];
    (bound[slot] ? unifier.checks : unifier.binds).emplace_back(column, slot);
    bound[slot] = true;
  }
  return unifier;
}

/// Patterns over the data keep their order, since the first that has a variable spells it.
template <typename Tests>
bool is_in_turn(const Test* test, const Tests& waiting) {
  return !matches_data(*test) ||
         test == *std::ranges::find_if(waiting, [](const Test* one) { return matches_data(*one); });
}

/// Calls `visit` with every slot that the conjunction mentions, at any depth.
template <typename Visit>
void for_each_mention(const Conjunction& conjunction, const Visit& visit) {
  for (const Pattern& pattern : conjunction.patterns) std::ranges::for_each(pattern.slots, visit);
  for (const Test& test : conjunction.tests) {
    for (const Operand& argument : test.arguments) {
      for_each_slot(argument, [&](Slot slot, const Position&) { visit(slot); });
    }
  }
  for (const Conjunction& negation : conjunction.negations) for_each_mention(negation, visit);
}

}  // namespace

void JoinPlanner::Work::add(const Conjunction& conjunction, bool with_negations) {
  for (const Pattern& pattern : conjunction.patterns) patterns.push_back(&pattern);
  for (const Test& test : conjunction.tests) tests.push_back(&test);
  if (!with_negations) return;
  for (const Conjunction& negation : conjunction.negations) negations.push_back(&negation);
}

JoinPlan JoinPlanner::all_instances() const {
  return order(rule_->condition, rule_->source->is_constant);
}

JoinPlan JoinPlanner::as_written() const {
  Work work{.keeps_order = true};
  work.add(rule_->condition, true);
  return order(std::move(work), rule_->source->is_constant);
}

JoinPlan JoinPlanner::one_instance() const {
  std::vector<bool> bound = rule_->source->is_constant;
  for (const Slot slot : rule_->variables) bound[slot] = true;
  return order(rule_->condition, std::move(bound));
}

std::pair<Unifier, JoinPlan> JoinPlanner::seeded(const std::vector<const Conjunction*>& path,
                                                 const Pattern& seed) const {
  Work work;
  // Of patterns that look equally cheap the first is taken, and those beside the seed narrow most.
  for (const Conjunction* conjunction : std::views::reverse(path))
    work.add(*conjunction, path.size() == 1);
  std::erase(work.patterns, &seed);
  std::vector<bool> bound = rule_->source->is_constant;
  Unifier unifier = unify(seed, {}, bound);
  return {std::move(unifier), order(std::move(work), std::move(bound))};
}

JoinPlan JoinPlanner::order(const Conjunction& conjunction, std::vector<bool> bound) const {
  Work work;
  work.add(conjunction, true);
  return order(std::move(work), std::move(bound));
}

// Cheap filters go first, then whatever gives new values.
JoinPlan JoinPlanner::order(Work work, std::vector<bool> bound) const {
  std::vector<bool> bound_at_end = bound;
  for (const Pattern* pattern : work.patterns) {
    for (const Slot slot : pattern->slots) bound_at_end[slot] = true;
  }
  for (const Test* test : work.tests) {
    if (test->defines) bound_at_end[test->arguments[*test->defines].slot] = true;
  }
  const auto is_ready = [&](const Conjunction* negation) {
    bool ready = true;
    for_each_mention(*negation,
                     [&](Slot slot) { ready = ready && bound[slot] == bound_at_end[slot]; });
    return ready;
  };

  JoinPlan plan;
  while (true) {
    if (std::ranges::all_of(rule_->variables, [&](Slot slot) { return bound[slot]; })) {
      plan.decided_at = std::min(plan.decided_at, plan.steps.size());
    }
    if (add_ready_test(work, bound, plan, false)) continue;
    if (const auto ready = std::ranges::find_if(work.negations, is_ready);
        ready != work.negations.end()) {
      plan.steps.push_back(
          {.kind = MatchStep::Kind::negation, .denied = order(**ready, bound), .negation = *ready});
      plan.steps.back().denied.decided_at = 0;
      work.negations.erase(ready);
    } else if (!add_ready_test(work, bound, plan, true)) {
      if (work.patterns.empty()) return plan;
      add_probe(work, bound, plan);
    }
  }
}

bool JoinPlanner::add_ready_test(Work& work, std::vector<bool>& bound, JoinPlan& plan,
                                 bool may_bind) const {
  for (const Test* test : work.tests) {
    if (!is_in_turn(test, work.tests)) continue;
    const auto known = [&](const Operand& operand) { return is_bound(operand, bound); };
    MatchStep step{.kind = MatchStep::Kind::test, .test = test};
    if (std::ranges::all_of(test->arguments, known)) {
      if (test->defines) step.kind = MatchStep::Kind::confirm;
      step.side = test->defines.value_or(0);
    } else {
      // An equation can also feed a pattern's index, unless it may be a filter on rows.
      const bool either_way = test->predicate == nullptr && !defers_;
      if (!may_bind || !(either_way || test->defines)) continue;
      step.kind = MatchStep::Kind::bind;
      step.side = either_way ? (known(test->arguments[0]) ? 1 : 0) : test->defines.value();
      const Operand& target = test->arguments[step.side];
      if (target.function != nullptr || known(target) || !known(test->arguments[1 - step.side]))
        continue;
      bound[target.slot] = true;
    }
    std::erase(work.tests, step.test);
    plan.steps.push_back(std::move(step));
    return true;
  }
  return false;
}

void JoinPlanner::add_probe(Work& work, std::vector<bool>& bound, JoinPlan& plan) const {
  // A pattern that shares no known variable multiplies the matches, so it comes last.
  const auto cost = [&](const Pattern* pattern) {
    const auto open =
        std::ranges::count_if(pattern->slots, [&](Slot slot) { return !bound[slot]; });
    const bool joined = std::ranges::any_of(pattern->slots, [&](Slot slot) {
      return bound[slot] && !rule_->source->is_constant[slot];
    });
    return std::tuple(open != 0 && !joined, open);
  };
  const auto best =
      work.keeps_order ? work.patterns.begin() : std::ranges::min_element(work.patterns, {}, cost);
  const Pattern& pattern = **best;
  work.patterns.erase(best);

  MatchStep& step = plan.steps.emplace_back(
      MatchStep{.relation = &facts_->relation(pattern.relation), .pattern = &pattern});
  for (std::uint32_t column = 0; column < pattern.slots.size(); ++column) {
    if (!bound[pattern.slots[column]]) continue;
    step.columns.push_back(column);
    step.key.push_back(pattern.slots[column]);
  }
  step.key_terms.resize(step.key.size());
  step.unifier = unify(pattern, step.columns, bound);
}

}  // namespace rifd2rme
