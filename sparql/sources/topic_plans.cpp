#include "sparql/sources/topic_plans.hpp"

#include "algebra/rules/application.hpp"

namespace rifd2rme::sparql {
Topic topic_of(const QuadPattern& quad) {
  Expressions terms;
  for (const PatternTerm& term : quad)
    terms.push_back(term.constant ? Expression::of(*term.constant) : Expression{RuleVariable()});
  return Topic::of("", terms);
}

TopicPlans::TopicPlans(MappedPlan plan)
    : plan_(std::move(plan)),
      mapped_(std::make_shared<const TopicPlan>(TopicPlan{RuleIndex(plan_.constructs)})) {
  for (const DataRule& rule : plan_.program.rules) {
    if (rule.head.is_triple()) concluded_.add(Topic::of(rule.head), 0);
  }
}

std::shared_ptr<const TopicPlan> TopicPlans::plan_for(const QuadPattern& quad, Database& database) {
  // Clients can ask about ever more topics.
  constexpr std::size_t max_known = 2000;
  const Topic topic = topic_of(quad);
  if (!concluded_.has_overlap(topic)) return mapped_;
  std::unique_lock lock(mutex_);
  if (const auto known = known_.find(topic); known != known_.end()) return known->second;
  lock.unlock();
  Diagnostics of_export;
  SimplifiedPlan applied = apply_data_rules(plan_, database, {{topic}}, of_export);
  auto plan = std::make_shared<const TopicPlan>(
      TopicPlan{RuleIndex(applied.constructs), std::move(applied.fixpoint)});
  lock.lock();
  if (known_.size() >= max_known) known_.clear();
  return known_.try_emplace(topic, std::move(plan)).first->second;
}

}  // namespace rifd2rme::sparql
