#include "sparql/sources/mapped_source.hpp"

#include "sparql/sources/held_triples.hpp"

namespace rifd2rme::sparql {
namespace {

WantedTerms constants_of(const QuadPattern& quad) {
  WantedTerms constants;
  constants.reserve(quad.size());
  for (const PatternTerm& slot : quad) constants.push_back(slot.constant);
  return constants;
}

class MappedSource final : public QuadSource {
 public:
  MappedSource(TopicPlans& plans, ConnectionPool& pool, RunOptions options, Budget& budget)
      : plans_(&plans),
        pool_(&pool),
        options_(std::move(options)),
        budget_(&budget),
        connection_(pool.take(budget.deadline())) {}
  MappedSource(const MappedSource&) = delete;
  MappedSource& operator=(const MappedSource&) = delete;
  ~MappedSource() override {
    if (connection_.database) pool_->suspect_a_change();
  }

  std::shared_ptr<const RuleIndex> rules_for(const QuadPattern& quad) override {
    const std::shared_ptr<const TopicPlan>& plan = plan_for(quad);
    return {plan, &plan->rules};
  }

  Reader& reader() override { return *connection_.database; }
  [[nodiscard]] const Dialect& dialect() const override { return connection_.database->dialect(); }

  DataFacts* facts() override {
    if (!connection_.facts)
      connection_.facts.emplace(*connection_.database, DataFacts::Effort::all, Constructs(),
                                budget_->memory() / 4);
    return &*connection_.facts;
  }

  // A constant that matches by value leaves its place open.
  Holding holding(const QuadPattern& quad) override {
    WantedTerms wanted = constants_of(quad);
    if (wanted[Statement::object] && wanted[Statement::object]->is_literal())
      wanted[Statement::object].reset();
    if (!match_background(plans_->background(), wanted,
                          [](std::span<const Value> /*triple*/) { return false; }))
      return Holding::overlapping;
    return plan_for(quad)->fixpoint.empty() ? Holding::none : Holding::apart;
  }

  bool match_held(const QuadPattern& quad, const WantedTerms& wanted,
                  const TripleVisitor& visit) override {
    const Fixpoint& plan = plan_for(quad)->fixpoint;
    return match_background(plans_->background(), wanted, visit) &&
           (plan.empty() ||
            fixpoints_
                .try_emplace(&plan, plan, options_, *connection_.database, *budget_, warnings_)
                .first->second.match(wanted, visit));
  }

  std::shared_ptr<const Plan> kept_plan(const std::string& query) override {
    const auto found = connection_.plans.find(query);
    return found == connection_.plans.end() ? nullptr : found->second;
  }

  void keep_plan(const std::string& query, const std::shared_ptr<const Plan>& plan) override {
    constexpr std::size_t max_plans = 200;
    constexpr std::size_t max_query_size = 10'000;
    if (query.size() > max_query_size || connection_.plans.contains(query)) return;
    if (connection_.plans.size() == max_plans) connection_.plans.clear();
    connection_.plans[query] = plan;
  }

  void finish(Diagnostics& warnings) override {
    for (const Diagnostic& warning : warnings_.all()) warnings.add(warning);
    connection_.database->confirm_rows(warnings);
    pool_->give_back(std::move(connection_));
  }

 private:
  const std::shared_ptr<const TopicPlan>& plan_for(const QuadPattern& quad) {
    std::shared_ptr<const TopicPlan>& plan = used_plans_[topic_of(quad)];
    if (!plan) plan = plans_->plan_for(quad, *connection_.database);
    return plan;
  }

  TopicPlans* plans_;
  ConnectionPool* pool_;
  RunOptions options_;
  Budget* budget_;
  PooledConnection connection_;
  Diagnostics warnings_;
  std::map<Topic, std::shared_ptr<const TopicPlan>> used_plans_;
  std::map<const Fixpoint*, LiveFixpoint> fixpoints_;
};

}  // namespace

SourceOpener mapped_source(TopicPlans& plans, ConnectionPool& pool, RunOptions options) {
  return [&plans, &pool, options = std::move(options)](Budget& budget) {
    return std::make_unique<MappedSource>(plans, pool, options, budget);
  };
}

}  // namespace rifd2rme::sparql
