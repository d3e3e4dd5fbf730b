#include "sparql/live/live_source.hpp"

#include <algorithm>

#include "sparql/live/held_triples.hpp"
#include "sparql/live/stage.hpp"

namespace rifd2rme::live {
namespace {

class LiveSource final : public sparql::GraphSource {
 public:
  LiveSource(TopicPlans& plans, std::unique_ptr<Database> database, LiveOptions options,
             sparql::Context& context)
      : plans_(&plans),
        connection_{std::move(database)},
        options_(std::move(options)),
        context_(&context) {
    connection_.database->stop_at(context.budget.deadline());
  }

  sparql::Matcher prepare(sparql::BasicPattern pattern) override {
    const auto held = next_held_quad(pattern);
    sparql::Matcher first;
    if (held == pattern.quads.end()) {
      first = sql_matcher(pattern, [this](const sparql::QuadPattern& quad) {
        return is_held(quad) ? nullptr : &plan_for(quad).rules;
      });
    } else {
      std::iter_swap(held, pattern.quads.begin());
      first = held_matcher(pattern.take_front(1));
    }
    return pattern.quads.empty() ? first : sparql::chained(first, prepare(std::move(pattern)));
  }

  void confirm() override {
    Diagnostics warnings;
    connection_.database->confirm_rows(warnings);
    for (const Diagnostic& warning : warnings.all()) {
      if (options_.warn) options_.warn(warning);
    }
  }

 private:
  const TopicPlan& plan_for(const sparql::QuadPattern& quad) {
    std::shared_ptr<const TopicPlan>& plan = used_plans_[topic_of(quad)];
    if (!plan) plan = plans_->plan_for(quad, *connection_.database);
    return *plan;
  }

  /// Whether some of its matches are in memory.
  bool is_held(const sparql::QuadPattern& quad) {
    return !plan_for(quad).fixpoint.empty() || has_matches(plans_->background(), quad);
  }

  /// A held quad comes first if no quad for SQL is narrowed more. A subject narrows more than an
  /// object, and a class hardly at all.
  std::vector<sparql::QuadPattern>::iterator next_held_quad(sparql::BasicPattern& pattern) {
    const auto is_known = [&](const sparql::PatternTerm& slot) {
      return slot.constant || pattern.bound.contains(slot.variable);
    };
    const auto best =
        std::ranges::max_element(pattern.quads, {}, [&](const sparql::QuadPattern& quad) {
          const bool by_subject = is_known(quad[Statement::subject]);
          const bool by_object =
              is_known(quad[Statement::object]) && (by_subject || !topic_of(quad).detail);
          return std::tuple(by_subject, by_object, is_held(quad) == (by_subject || by_object));
        });
    return best != pattern.quads.end() && is_held(*best) ? best : pattern.quads.end();
  }

  sparql::Matcher sql_matcher(sparql::BasicPattern& pattern, const Stage::RuleFinder& rules) {
    return [stage = std::make_shared<Stage>(pattern, rules, connection_, options_, *context_)](
               const sparql::Solution& input, const sparql::Emit& emit) {
      return stage->match(input, emit);
    };
  }

  /// The pattern has one quad.
  sparql::Matcher held_matcher(sparql::BasicPattern pattern) {
    const sparql::QuadPattern quad = pattern.quads.front();
    const TopicPlan& plan = plan_for(quad);
    pattern.needed = sparql::variables_of(pattern.quads);
    pattern.summed.clear();
    sparql::Matcher derived;
    if (!plan.fixpoint.empty())
      derived = fixpoints_.try_emplace(&plan, plan.fixpoint, connection_, options_, *context_)
                    .first->second.prepare(pattern);
    const sparql::Matcher mapped =
        sql_matcher(pattern, [&](const sparql::QuadPattern&) { return &plan.rules; });
    sparql::Matcher both = [mapped, derived](const sparql::Solution& input,
                                             const sparql::Emit& emit) {
      return mapped(input, emit) && (!derived || derived(input, emit));
    };
    return has_matches(plans_->background(), quad)
               ? with_background(plans_->background(), quad, std::move(both), *context_)
               : both;
  }

  TopicPlans* plans_;
  Connection connection_;
  LiveOptions options_;
  sparql::Context* context_;
  std::map<Topic, std::shared_ptr<const TopicPlan>> used_plans_;
  std::map<const TopicPlan*, LiveFixpoint> fixpoints_;
};

}  // namespace

sparql::SourceOpener live_source(TopicPlans& plans,
                                 std::function<std::unique_ptr<Database>()> connect,
                                 LiveOptions options) {
  return [&plans, connect = std::move(connect),
          options = std::move(options)](sparql::Context& context) {
    return std::make_unique<LiveSource>(plans, connect(), options, context);
  };
}

}  // namespace rifd2rme::live
