#include "engine/reasoner/matcher.hpp"

#include <algorithm>
#include <utility>

namespace rifd2rme {

template <typename Next>
bool Matcher::probe(const MatchStep& step, Term* slots, const Next& next) {
  if (step.relation->size() == 0) return false;
  if (step.index == nullptr) step.index = &step.relation->index(step.columns);
  for (std::size_t i = 0; i < step.key.size(); ++i) step.key_terms[i] = slots[step.key[i]];
  for (Relation::Row row = step.index->first(step.key_terms.data()); row != Relation::none;
       row = step.index->next(row)) {
    ++steps_;
    if (step.unifier.apply((*step.relation)[row], slots) && next()) return true;
  }
  return false;
}

template <typename Next>
bool Matcher::define(const MatchStep& step, Term* slots, const Next& next) {
  const Test& test = *step.test;
  Term& target = slots[test.arguments[step.side].slot];
  const auto accept = [&](Term value) {
    if (step.kind == MatchStep::Kind::bind) target = value;
    return target == value && next();
  };
  if (test.predicate != nullptr)
    return std::ranges::any_of(evaluator_->solutions(test, step.side, slots), accept);
  const std::optional<Term> value = evaluator_->term(test.arguments[1 - step.side], slots);
  return value && accept(*value);
}

template <typename Next>
bool Matcher::run_step(const MatchStep& step, Term* slots, const Next& next) {
  if (step.kind == MatchStep::Kind::probe) return probe(step, slots, next);
  if (step.kind == MatchStep::Kind::bind || step.kind == MatchStep::Kind::confirm)
    return define(step, slots, next);

  const std::size_t gathered = filters_.size();
  if (step.kind == MatchStep::Kind::test) {
    if (!evaluator_->may_hold(*step.test, slots, filters_)) return false;
  } else if (const Verdict denied = decide(step.denied, slots); denied.filter) {
    filters_.push_back(Value::deferred(std::string(filter::negation), {*denied.filter}));
  } else if (denied.possible) {
    return false;
  }
  const bool stop = next();
  filters_.resize(gathered);
  return stop;
}

template <typename OnMatch>
bool Matcher::run(const JoinPlan& plan, std::size_t at, Term* slots, const OnMatch& on_match) {
  if (++steps_ + evaluator_->work() > max_steps_) throw MatchingLimit();
  return at == plan.steps.size() ? on_match() : run_step(plan.steps[at], slots, [&] {
    // A match ends the search for others only as far back as they would give the same instance.
    return run(plan, at + 1, slots, on_match) && at >= plan.decided_at;
  });
}

void Matcher::find(const JoinPlan& plan, Term* slots, const std::vector<Slot>& variables,
                   Matches& found) {
  run(plan, 0, slots, [&] {
    for (const Slot slot : variables) found.terms.push_back(slots[slot]);
    if (++found.count > max_matches_) throw MatchingLimit();
    return true;
  });
}

std::vector<std::vector<Term>> Matcher::matches(const JoinPlan& plan, std::vector<Term> slots,
                                                std::size_t limit) {
  std::vector<std::vector<Term>> found;
  run(plan, 0, slots.data(), [&] {
    found.push_back(slots);
    return found.size() >= limit;
  });
  return found;
}

std::vector<std::vector<Term>> Matcher::witnesses(const JoinPlan& plan, std::vector<Term> slots) {
  std::vector<std::vector<Term>> found;
  run(plan, 0, slots.data(), [&] {
    if (filters_.empty()) found.clear();
    found.push_back(slots);
    return filters_.empty();
  });
  return found;
}

Matcher::Verdict Matcher::decide(const JoinPlan& plan, Term* slots) {
  const auto outer = static_cast<std::ptrdiff_t>(filters_.size());
  std::vector<Value> alternatives;
  const bool certain = run(plan, 0, slots, [&] {
    if (std::ssize(filters_) == outer) return true;
    alternatives.push_back(
        filter::combine(filter::all, {filters_.begin() + outer, filters_.end()}));
    return false;
  });
  if (certain || alternatives.empty()) return {certain, std::nullopt};
  std::ranges::sort(alternatives);
  return {true, filter::combine(filter::any, std::move(alternatives))};
}

}  // namespace rifd2rme
