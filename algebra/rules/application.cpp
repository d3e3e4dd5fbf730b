#include "algebra/rules/application.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"
#include "algebra/rules/body_unfolding.hpp"
#include "algebra/rules/conclusions.hpp"
#include "engine/rule_bases.hpp"

namespace rifd2rme {
namespace {

/// A set of topics that also finds overlaps.
class TopicSet {
 public:
  /// False if it was there.
  bool add(const Topic& topic) {
    const auto [entry, is_new] = topics_.insert(topic);
    if (is_new) index_.add(topic, &*entry);
    return is_new;
  }
  [[nodiscard]] bool overlaps(const Topic& topic) const { return index_.has_overlap(topic); }
  [[nodiscard]] bool may_come_from(const Statement& statement) const {
    return !statement.is_error &&
           std::ranges::any_of(index_.overlapping(Topic::of(statement)),
                               [&](const Topic* topic) { return topic->may_come_from(statement); });
  }
  [[nodiscard]] const std::set<Topic>& all() const { return topics_; }

 private:
  std::set<Topic> topics_;
  TopicIndex<const Topic*> index_;
};

bool only_rearranges(const DataRule& rule) {
  return rule.body.atoms.size() == 1 && rule.body.negations.empty() && !rule.makes_terms();
}

struct RuleState {
  const DataRule* rule = nullptr;
  std::string obstacle;  ///< Not empty once it is left to the fixpoint.
  std::optional<std::size_t> producers_seen;
};

class Application {
 public:
  Application(const MappedPlan& plan, Database& database, const ApplicationOptions& options,
              std::set<const DataRule*>& joined_in_memory)
      : plan_(&plan),
        database_(&database),
        options_(&options),
        joined_in_memory_(&joined_in_memory) {
    for (const Topic& topic : options.wanted) wanted_.add(topic);
    choose_rules();
    for (const Construct& construct : plan.constructs) {
      const Statement& statement = construct.statements.front();
      if (options.unfolds &&
          (read_.may_come_from(statement) || concluded_.may_come_from(statement)))
        producers_.add_mapped(construct);
    }
    for (const Fact* fact : background_of(read_)) {
      if (options.unfolds) producers_.add_fact(*fact);
    }
  }

  SimplifiedPlan run(Diagnostics& diagnostics) && {
    for (auto first = states_.begin(); first != states_.end();) {
      const auto end = std::find_if(first, states_.end(), [&](const RuleState& state) {
        return state.rule->component != first->rule->component;
      });
      for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (RuleState& state : std::span(first, end)) has_changed = apply(state) || has_changed;
        has_changed = has_changed && first->rule->is_recursive;
      }
      first = end;
    }
    return divide(candidates(diagnostics));
  }

 private:
  /// Those that lead to a wanted topic.
  void choose_rules() {
    const std::vector<DataRule>& rules = plan_->program.rules;
    std::vector<bool> is_chosen(rules.size(), options_->wanted.empty());
    TopicIndex<std::size_t> by_head;
    for (std::size_t number = 0; number < rules.size() && !options_->wanted.empty(); ++number) {
      if (!rules[number].head.is_error) by_head.add(Topic::of(rules[number].head), number);
    }
    TopicSet reached;
    for (std::vector<Topic> pending = options_->wanted; !pending.empty();) {
      const Topic topic = std::move(pending.back());
      pending.pop_back();
      if (!reached.add(topic)) continue;
      by_head.for_each_overlap(topic, [&](std::size_t number) {
        if (is_chosen[number] || !topic.may_come_from(rules[number].head)) return;
        is_chosen[number] = true;
        for_each_atom(rules[number].body,
                      [&](const Atom& atom, bool) { pending.push_back(atom.topic()); });
      });
    }
    for (std::size_t number = 0; number < rules.size(); ++number) {
      if (!is_chosen[number] ||
          (options_->wanted.empty() && rules[number].head.origin->is_for_queries))
        continue;
      states_.push_back({&rules[number]});
      for_each_atom(rules[number].body, [&](const Atom& atom, bool) { read_.add(atom.topic()); });
      if (!rules[number].head.is_error) concluded_.add(Topic::of(rules[number].head));
    }
  }

  [[nodiscard]] std::vector<const Fact*> background_of(const TopicSet& topics) const {
    std::vector<const Fact*> facts;
    for (const Topic& topic : topics.all()) {
      plan_->program.background->by_topic().for_each_overlap(topic, [&](const Fact* fact) {
        if (!plan_->program.trivial.contains(*fact)) facts.push_back(fact);
      });
    }
    std::ranges::sort(facts);
    facts.erase(std::ranges::unique(facts).begin(), facts.end());
    return facts;
  }

  /// True if it has given anything new.
  bool apply(RuleState& state) {
    if (!state.obstacle.empty()) return false;
    const DataRule& rule = *state.rule;
    try {
      if (!options_->unfolds) throw UnfoldingObstacle("each step is wanted");
      bool has_news = !state.producers_seen;
      for (const Atom& atom : rule.body.atoms) {
        const std::vector<const Producer*> matching = producers_.matching(atom);
        if (matching.empty() && !derived_.overlaps(atom.topic())) return false;
        has_news = has_news || std::ranges::any_of(matching, [&](const Producer* producer) {
                     return producer->number >= state.producers_seen;
                   });
      }
      refuse_what_needs_the_fixpoint(rule);
      return has_news &&
             unfold(rule, std::exchange(state.producers_seen, producers_.all().size()).value_or(0));
    } catch (const UnfoldingObstacle& obstacle) {
      state.obstacle =
          rule.is_recursive && !only_rearranges(rule) ? "it is recursive" : obstacle.what();
      if (first_left_ == nullptr || joined_in_memory_->contains(first_left_)) first_left_ = &rule;
      left_to_fixpoint_.insert(&rule);
      if (!rule.head.is_error) derived_.add(Topic::of(rule.head));
      return true;
    }
  }

  void refuse_what_needs_the_fixpoint(const DataRule& rule) const {
    if (!rule.aggregations.empty()) throw UnfoldingObstacle("it has an aggregate");
    if (joined_in_memory_->contains(&rule))
      throw UnfoldingObstacle("it joins many rows to many for the fixpoint");
    for_each_atom(rule.body, [&](const Atom& atom, bool) {
      if (derived_.overlaps(atom.topic()))
        throw UnfoldingObstacle(
            fmt::format("it reads {}, which does not unfold", atom.topic().describe()));
    });
  }

  bool unfold(const DataRule& rule, std::size_t first_new) {
    bool has_changed = false;
    for (BodyBranch& branch : unfold_body(rule, producers_, *database_, first_new)) {
      const bool is_own_premise = std::ranges::count(branch.rules, &rule) != 0;
      Producer producer = conclusion_of(rule, std::move(branch), producers_);
      if (rule.head.is_error) {
        errors_.push_back(std::move(producer));
      } else if (producers_.is_new(producer)) {
        if (is_own_premise && !only_rearranges(rule)) throw UnfoldingObstacle("it is recursive");
        producers_.add(std::move(producer));
        has_changed = true;
      }
    }
    return has_changed;
  }

  [[nodiscard]] bool is_needed(const Topic& topic) const {
    return held_.overlaps(topic) ||
           (options_->wanted.empty() ? topic.is_of_triples : wanted_.overlaps(topic));
  }

  void note_costly_join(const Producer& producer, const Construct& construct) {
    const auto joining = std::ranges::find_if(
        producer.rules, [](const DataRule* rule) { return rule->body.atoms.size() > 1; });
    const std::vector<JoinStep> steps = JoinChain::of(construct.input).steps;
    for (std::size_t number = 1; joining != producer.rules.end() && number < steps.size();
         ++number) {
      if (is_many_to_many(steps, number)) joined_in_memory_->insert(*joining);
    }
  }

  /// The mapping's own constructs and the unfolded ones, as far as they may be needed.
  Constructs candidates(Diagnostics& diagnostics) {
    for (const Topic& topic : options_->unfolds ? derived_.all() : wanted_.all()) held_.add(topic);
    for (const RuleState& state : states_) {
      if (state.obstacle.empty()) continue;
      for_each_atom(state.rule->body, [&](const Atom& atom, bool) { held_.add(atom.topic()); });
    }
    Constructs constructs;
    for (const Construct& construct : plan_->constructs) {
      const Statement& statement = construct.statements.front();
      if (statement.is_error ? options_->wanted.empty() : is_needed(Topic::of(statement)))
        constructs.push_back(construct);
    }
    ConclusionWriter writer(*plan_->program.background, producers_.pool);
    Constructs unfolded;
    const auto add = [&](const Producer& producer) {
      if (producer.rules.empty() || producer.is_redundant ||
          std::ranges::any_of(producer.rules, [&](const DataRule* rule) {
            return left_to_fixpoint_.contains(rule);
          }))
        return;
      const Statement& head = producer.rules.back()->head;
      if (!head.is_error && !is_needed(producer.topic())) return;
      const bool is_held = !head.is_error && held_.overlaps(producer.topic());
      if (!is_held && head.is_triple() && !may_be_rdf(producer)) {
        warn_of_unwritten_conclusions(*head.origin, diagnostics);
      } else if (std::optional<Construct> construct = writer.construct_of(producer, is_held)) {
        if (is_held) note_costly_join(producer, *construct);
        unfolded.push_back(std::move(*construct));
      }
    };
    std::ranges::for_each(producers_.all(), add);
    std::ranges::for_each(errors_, add);
    simplify_constructs(unfolded);
    std::ranges::move(unfolded, std::back_inserter(constructs));
    return constructs;
  }

  /// The fixpoint writes all that it holds, so it must hold all that could give the same triple.
  SimplifiedPlan divide(Constructs constructs) {
    SimplifiedPlan plan{.fixpoint = {.owner = plan_->program.background}};
    Fixpoint& fixpoint = plan.fixpoint;
    for (bool has_grown = !held_.all().empty(); std::exchange(has_grown, false);) {
      for (Construct& construct : std::exchange(constructs, {})) {
        const Statement& statement = construct.statements.front();
        const bool is_held = held_.may_come_from(statement);
        if (is_held) has_grown = held_.add(Topic::of(statement)) || has_grown;
        (is_held ? fixpoint.inputs : constructs).push_back(std::move(construct));
      }
    }
    std::erase_if(constructs, [&](const Construct& construct) {
      const Statement& statement = construct.statements.front();
      return !statement.relation.empty() ||
             (!options_->wanted.empty() && !wanted_.may_come_from(statement));
    });
    plan.constructs = std::move(constructs);
    for (const RuleState& state : states_) {
      if (state.rule == first_left_) fixpoint.cause = fixpoint.rules.size();
      if (!state.obstacle.empty())
        fixpoint.rules.emplace_back(*state.rule).obstacle = state.obstacle;
    }
    fixpoint.topics.assign(held_.all().begin(), held_.all().end());
    fixpoint.background = background_of(held_);
    return plan;
  }

  const MappedPlan* plan_;
  Database* database_;
  const ApplicationOptions* options_;
  /// The rules that are not to unfold. A run adds those whose joins multiply rows that the fixpoint
  /// has to hold anyway, and is then made again.
  std::set<const DataRule*>* joined_in_memory_;
  std::vector<RuleState> states_;
  TopicSet wanted_;
  TopicSet read_;       ///< By the chosen rules.
  TopicSet concluded_;  ///< By them.
  TopicSet derived_;    ///< What those of the fixpoint conclude.
  TopicSet held_;       ///< What the fixpoint has.
  Producers producers_;
  std::vector<Producer> errors_;
  std::set<const DataRule*> left_to_fixpoint_;
  const DataRule* first_left_ = nullptr;
};

}  // namespace

SimplifiedPlan apply_data_rules(const MappedPlan& plan, Database& database,
                                const ApplicationOptions& options, Diagnostics& diagnostics) {
  for (std::set<const DataRule*> joined_in_memory;;) {
    const std::size_t known = joined_in_memory.size();
    SimplifiedPlan applied =
        Application(plan, database, options, joined_in_memory).run(diagnostics);
    if (joined_in_memory.size() == known) return applied;
  }
}

void warn_of_unwritten_conclusions(const ExecutableRule& rule, Diagnostics& diagnostics) {
  if (is_built_in(rule.position)) return;
  diagnostics.warn(rule.position,
                   rule.rule->describe() +
                       " concludes triples with a literal as subject or no IRI as predicate, which "
                       "are not written",
                   "other rules still match them; Not(External(rm:isLiteral(?x))) leaves them out");
}

}  // namespace rifd2rme
