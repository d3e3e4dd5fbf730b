#include "engine/reasoner/network.hpp"

#include <algorithm>
#include <utility>

namespace rifd2rme {

Network::Network(const Program& program, KnowledgeBase& facts, Matcher& matcher,
                 ConflictSet& conflicts)
    : program_(&program),
      facts_(&facts),
      matcher_(&matcher),
      conflicts_(&conflicts),
      alpha_indexes_(program.predicates.size()) {
  for (const Rule& rule : program.rules) {
    const bool is_alternative =
        !rules_.empty() && program.rules[rules_.size() - 1].source == rule.source;
    RuleState& state = rules_.emplace_back(RuleState{
        .slots = is_alternative ? rules_.back().slots
                                : std::make_shared<std::vector<Term>>(rule.source->slots)});
    for (const Pattern& pattern : rule.condition.patterns) {
      state.has_witnesses =
          state.has_witnesses || std::ranges::any_of(pattern.slots, [&](Slot slot) {
            return !rule.source->is_constant[slot] && std::ranges::count(rule.variables, slot) == 0;
          });
    }
    std::vector<const Conjunction*> path{&rule.condition};
    add_triggers(rules_.size() - 1, path);
  }
}

void Network::add_triggers(std::size_t rule, std::vector<const Conjunction*>& path) {
  const RuleSource& source = *program_->rules[rule].source;
  const Conjunction& conjunction = *path.back();
  for (const Pattern& pattern : conjunction.patterns) {
    Relation::Columns columns;
    key_.clear();
    for (std::uint32_t column = 0; column < pattern.slots.size(); ++column) {
      if (!source.is_constant[pattern.slots[column]]) continue;
      columns.push_back(column);
      key_.push_back(source.slots[pattern.slots[column]]);
    }
    std::vector<AlphaIndex>& indexes = alpha_indexes_[pattern.relation];
    auto index = std::ranges::find(indexes, columns, &AlphaIndex::columns);
    if (index == indexes.end())
      index = indexes.insert(index, {columns, std::make_unique<Relation>(columns.size()), {}});
    const auto [row, is_new] = index->constants->insert(key_.data());
    if (is_new) index->triggers.emplace_back();
    index->triggers[row].push_back({rule, path, &pattern, std::nullopt});
  }
  for (const Conjunction& negation : conjunction.negations) {
    path.push_back(&negation);
    add_triggers(rule, path);
    path.pop_back();
  }
}

JoinPlanner Network::planner(std::size_t rule) const {
  return {program_->rules[rule], program_->defers, *facts_};
}

void Network::start() {
  for (current_rule_ = 0; current_rule_ < rules_.size(); ++current_rule_) {
    const RuleState& state = rules_[current_rule_];
    const std::vector<Slot>& variables = program_->rules[current_rule_].variables;
    matches_.clear();
    matcher_->find(planner(current_rule_).all_instances(), state.slots->data(), variables,
                   matches_);
    for (std::size_t i = 0; i < matches_.count; ++i) {
      conflicts_->add(current_rule_, matches_.terms.data() + (i * variables.size()));
    }
  }
  conflicts_->end_state();
  // Those of the indexes that only these first joins needed would slow down every change.
  for (std::size_t relation = 0; relation < alpha_indexes_.size(); ++relation)
    facts_->relation(relation).drop_indexes();
}

void Network::added(std::span<const FactRow> facts) {
  if (facts.empty()) return;
  for (const FactRow fact : facts) react(fact, true);
  run_pending_checks();
}

// The joins run while the facts are still there, and so find all that they took part in.
void Network::remove(std::span<const FactRow> facts) {
  for (const FactRow fact : facts) react(fact, false);
  for (const FactRow fact : facts) facts_->relation(fact.relation).erase(fact.row);
  run_pending_checks();
}

void Network::react(FactRow fact, bool is_added) {
  const std::span<const Term> terms = facts_->relation(fact.relation)[fact.row];
  for (AlphaIndex& index : alpha_indexes_[fact.relation]) {
    // A few triggers are quicker tried than looked up: unifying tests their constants anyway.
    if (index.triggers.size() <= 4) {
      for (Relation::Row row = 0; row < index.triggers.size(); ++row) {
        if (!index.columns.empty() && (*index.constants)[row][0] != terms[index.columns[0]])
          continue;
        for (Trigger& trigger : index.triggers[row]) react(trigger, terms, is_added);
      }
      continue;
    }
    key_.clear();
    for (const std::uint32_t column : index.columns) key_.push_back(terms[column]);
    const Relation::Row row = index.constants->find(key_.data());
    if (row == Relation::none) continue;
    for (Trigger& trigger : index.triggers[row]) react(trigger, terms, is_added);
  }
}

void Network::react(Trigger& trigger, std::span<const Term> fact, bool is_added) {
  const std::size_t rule = current_rule_ = trigger.rule;
  const RuleState& state = rules_[rule];
  if (!trigger.plan) trigger.plan = planner(rule).seeded(trigger.path, *trigger.pattern);
  if (!trigger.plan->first.apply(fact, state.slots->data())) return;
  const std::vector<Slot>& variables = program_->rules[rule].variables;
  matches_.clear();
  matcher_->find(trigger.plan->second, state.slots->data(), variables, matches_);

  const bool negated = trigger.path.size() > 1;
  // Under an odd number of negations, a new fact can only end instances and a lost one start them.
  const bool can_start = is_added == (trigger.path.size() % 2 == 1);
  for (std::size_t i = 0; i < matches_.count; ++i) {
    const Term* values = matches_.terms.data() + (i * variables.size());
    if (!negated && is_added) {
      conflicts_->add(rule, values);
    } else if (!negated && !state.has_witnesses) {
      conflicts_->remove(rule, values);
    } else if (conflicts_->contains(rule, values) != can_start) {
      pending_checks_.push_back({rule, pending_terms_.size()});
      pending_terms_.insert(pending_terms_.end(), values, values + variables.size());
    }
  }
}

void Network::run_pending_checks() {
  for (const PendingCheck pending : pending_checks_) {
    const Term* values = pending_terms_.data() + pending.first_term;
    if (check(pending.rule, values).possible) {
      conflicts_->add(pending.rule, values);
    } else {
      conflicts_->remove(pending.rule, values);
    }
  }
  pending_checks_.clear();
  pending_terms_.clear();
  conflicts_->end_state();
}

const JoinPlan& Network::enter(std::size_t rule, const Term* values) {
  current_rule_ = rule;
  RuleState& state = rules_[rule];
  if (!state.check) state.check = planner(rule).one_instance();
  for (const Slot slot : program_->rules[rule].variables) (*state.slots)[slot] = *values++;
  return *state.check;
}

Matcher::Verdict Network::check(std::size_t rule, const Term* values) {
  return matcher_->decide(enter(rule, values), rules_[rule].slots->data());
}

std::vector<std::vector<Term>> Network::witnesses(std::size_t rule, std::span<const Term> values) {
  const JoinPlan& plan = enter(rule, values.data());
  return matcher_->witnesses(plan, *rules_[rule].slots);
}

std::optional<Value> Network::filter_of(std::size_t rule, std::span<const Term> values) {
  const Conjunction& condition = program_->rules[rule].condition;
  const bool has_tests = !condition.tests.empty() || !condition.negations.empty();
  return program_->defers && has_tests ? check(rule, values.data()).filter : std::nullopt;
}

}  // namespace rifd2rme
