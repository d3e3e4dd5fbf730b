#include "engine/reasoner/firing_log.hpp"

#include <utility>

namespace rifd2rme {

std::size_t FiringLog::find(const Pattern& pattern, const Term* slots, KnowledgeBase& facts) const {
  std::vector<Term> terms;
  terms.reserve(pattern.slots.size());
  for (const Slot slot : pattern.slots) terms.push_back(slots[slot]);
  return current_.at(pattern.relation).at(facts.relation(pattern.relation).find(terms.data()));
}

void FiringLog::note_conflicts(const ConflictSet& conflicts) {
  constexpr std::size_t max_rivals = 20;
  cycle_ = {.number = firings_.size() + 1};
  if (on_cycle) cycle_.conflicts = conflicts.survey(max_rivals);
}

void FiringLog::begin_firing(const Rule& rule, std::vector<std::vector<Term>> matches,
                             KnowledgeBase& facts) {
  Firing& firing = firings_.emplace_back(Firing{&rule, std::move(matches)});
  for (const std::vector<Term>& slots : firing.matches) {
    for (const Pattern& pattern : rule.condition.patterns)
      firing.premises.push_back(find(pattern, slots.data(), facts));
  }
}

void FiringLog::added(std::span<const FactRow> rows, LoggedFact::Origin origin,
                      const Position& position, KnowledgeBase& facts) {
  for (const auto [relation, row] : rows) {
    if (current_.size() <= relation) current_.resize(relation + 1);
    if (current_[relation].size() <= row) current_[relation].resize(row + 1);
    current_[relation][row] = facts_.size();
    cycle_.asserted.push_back(facts_.size());
    const std::span<const Term> terms = facts.relation(relation)[row];
    facts_.push_back({relation,
                      {terms.begin(), terms.end()},
                      std::exchange(origin, LoggedFact::Origin::implied),
                      position,
                      firings_.size()});
  }
}

void FiringLog::removed(std::span<const FactRow> rows) {
  for (const auto [relation, row] : rows)
    facts_[cycle_.retracted.emplace_back(current_[relation][row])].retracted_in = firings_.size();
}

void FiringLog::executed(const Execution& execution) {
  if (on_cycle) cycle_.executed.push_back(execution);
}

void FiringLog::end_firing(const TermTable& terms) const {
  if (on_cycle) on_cycle(cycle_, terms);
}

}  // namespace rifd2rme
