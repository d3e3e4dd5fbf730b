#include "engine/compiler/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <map>
#include <set>

#include "engine/rule_set.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// What a pattern needs or an action supplies: a relation and, for frames, a slot name or for
/// memberships a class. `anything` stands for a variable in that place.
using Topic = std::pair<std::size_t, std::uint32_t>;
constexpr std::uint32_t anything = UINT32_MAX;

bool has_topics(std::size_t relation) {
  return relation == Program::frames || relation == Program::members;
}

Topic topic_of(std::size_t relation, const RuleSource& source, std::optional<Slot> second) {
  const bool named = has_topics(relation) && second && source.is_constant[*second];
  return {relation, named ? source.slots[*second].identity : anything};
}

Topic topic_of(const Pattern& pattern, const RuleSource& source) {
  return topic_of(pattern.relation, source,
                  pattern.slots.size() > 1 ? std::optional(pattern.slots[1]) : std::nullopt);
}

Topic topic_of(const AtomicAction& action, const RuleSource& source) {
  const bool plain = action.operands.size() > 1 && action.operands[1].function == nullptr;
  return topic_of(action.relation, source,
                  plain ? std::optional(action.operands[1].slot) : std::nullopt);
}

/// Calls `visit` with the entries whose topic may mean the same facts as `topic`.
template <typename Map, typename Visit>
void for_each_overlap(Map& entries, Topic topic, const Visit& visit) {
  const auto range = [&](Topic first, Topic last) {
    for (auto at = entries.lower_bound(first); at != entries.end() && at->first <= last; ++at)
      visit(at->second);
  };
  if (topic.second != anything) range(topic, topic);
  range({topic.first, topic.second == anything ? 0 : anything}, {topic.first, anything});
}

/// The last moment at which facts of a topic can appear.
struct Supply {
  int priority = INT_MAX;  ///< INT_MAX for the initial state.
  const RuleSource* rule = nullptr;
};

class Analysis {
 public:
  Analysis(const Program& program, const Vocabulary& vocabulary, Diagnostics& diagnostics)
      : program_(&program),
        terms_(program.terms),
        diagnostics_(&diagnostics),
        live_(program.rules.size()) {
    std::map<Predicate, std::size_t> relations;
    for (const Predicate& predicate : program.predicates)
      relations.emplace(predicate, relations.size());
    const auto supply_initially = [&](const Predicate& predicate, const Value* second) {
      names_.insert(describe(predicate, second));
      const auto found = relations.find(predicate);
      if (found == relations.end()) return;
      const bool named = second != nullptr && has_topics(found->second);
      supplies_[{found->second, named ? terms_.intern(*second).identity : anything}];
      // Through a subclass, a member of one class is a member of others.
      if (found->second == Program::subclasses) supplies_[{Program::members, anything}];
    };
    for (const Predicate& predicate : vocabulary.given) supply_initially(predicate, nullptr);
    for (const Fact& fact : program.facts()) {
      supply_initially(fact.predicate, fact.arguments.size() > 1 ? &fact.arguments[1] : nullptr);
    }
    for (const std::size_t relation : program.asserted_by_faulty_rules)
      supplies_[{relation, anything}];
    asserted_ = supplies_;
    for (std::size_t i = 0; i < program.rules.size(); ++i) index_rule(i);
    propagate();
  }

  void report() {
    std::set<const RuleSource*> fine;
    for (std::size_t i = 0; i < live_.size(); ++i) {
      if (live_[i] && !is_contradictory(program_->rules[i]))
        fine.insert(program_->rules[i].source.get());
    }
    for (const Rule& rule : program_->rules) {
      // The built-in rule bases serve every input, so parts of them lie idle for any one.
      if (is_built_in(rule.source->position)) continue;
      const bool dead = !fine.contains(rule.source.get());
      for_each_pattern(rule.condition, [&](const Pattern& pattern, std::size_t depth) {
        check_asserted(pattern, *rule.source);
        if (depth % 2 == 1 && !dead) check_race(pattern, *rule.source);
      });
      if (!dead) continue;
      diagnostics_->warn(rule.source->position, rule.source->describe() + " can never fire",
                         is_contradictory(rule) ? "its condition contradicts itself"
                                                : "it needs a fact that no rule can derive");
    }
  }

 private:
  void index_rule(std::size_t number) {
    const Rule& rule = program_->rules[number];
    for (const Pattern& pattern : rule.condition.patterns)
      readers_[topic_of(pattern, *rule.source)].push_back(number);
    for (const AtomicAction& action : rule.source->actions) {
      if (action.kind != AtomicAction::Kind::assertion) continue;
      asserted_[topic_of(action, *rule.source)];
      names_.insert(describe(topic_of(action, *rule.source)));
    }
  }

  static std::optional<Supply> latest(const std::map<Topic, Supply>& supplies, Topic topic) {
    std::optional<Supply> result;
    for_each_overlap(supplies, topic, [&](const Supply& supply) {
      if (!result || supply.priority < result->priority) result = supply;
    });
    return result;
  }

  /// Finds the rules that can fire, and how late. A rule fires no earlier than its slowest
  /// supplier.
  void propagate() {
    std::set<std::size_t> pending;
    for (std::size_t i = 0; i < live_.size(); ++i) pending.insert(i);
    while (!pending.empty()) {
      const std::size_t number = pending.extract(pending.begin()).value();
      const Rule& rule = program_->rules[number];
      Supply own{rule.source->priority, rule.source.get()};
      live_[number] = std::ranges::all_of(rule.condition.patterns, [&](const Pattern& pattern) {
        const std::optional<Supply> supply = latest(supplies_, topic_of(pattern, *rule.source));
        if (supply && supply->priority < own.priority) own = *supply;
        return supply.has_value();
      });
      for (const AtomicAction& action : rule.source->actions) {
        if (!live_[number] || action.kind != AtomicAction::Kind::assertion) continue;
        const auto [entry, is_new] = supplies_.try_emplace(topic_of(action, *rule.source), own);
        if (!is_new && entry->second.priority <= own.priority) continue;
        entry->second = own;
        for_each_overlap(readers_, entry->first, [&](const std::vector<std::size_t>& readers) {
          pending.insert(readers.begin(), readers.end());
        });
      }
    }
  }

  /// Whether the rule denies a fact that it needs, or equates two different constants.
  static bool is_contradictory(const Rule& rule) {
    const RuleSource& source = *rule.source;
    const auto denies_its_need = [&](const Conjunction& negation) {
      return negation.tests.empty() && negation.negations.empty() &&
             std::ranges::all_of(negation.patterns, [&](const Pattern& denied) {
               return std::ranges::any_of(rule.condition.patterns, [&](const Pattern& needed) {
                 return needed.relation == denied.relation && needed.slots == denied.slots;
               });
             });
    };
    const auto constant = [&](const Operand& operand) {
      return operand.function == nullptr && source.is_constant[operand.slot];
    };
    return std::ranges::any_of(rule.condition.negations, denies_its_need) ||
           std::ranges::any_of(rule.condition.tests, [&](const Test& test) {
             return test.predicate == nullptr && std::ranges::all_of(test.arguments, constant) &&
                    source.slots[test.arguments[0].slot] != source.slots[test.arguments[1].slot];
           });
  }

  static std::string describe(const Predicate& predicate, const Value* second) {
    if (predicate.form == Predicate::Form::atom) return name_in_message(predicate.name);
    if (predicate.form == Predicate::Form::subclass) return "a subclass";
    const bool is_frame = predicate.form == Predicate::Form::frame;
    if (second == nullptr) return is_frame ? "a frame" : "a membership";
    return (is_frame ? "the slot " : "a member of ") + name_in_message(*second);
  }

  [[nodiscard]] std::string describe(Topic topic) const {
    return describe(program_->predicates[topic.first],
                    topic.second == anything ? nullptr : &terms_[{topic.second, topic.second}]);
  }

  void check_asserted(const Pattern& pattern, const RuleSource& source) {
    if (latest(asserted_, topic_of(pattern, source))) return;
    const std::string name = describe(topic_of(pattern, source));
    const std::string arity =
        names_.contains(name) ? " with " + count_of(pattern.slots.size(), "argument") : "";
    diagnostics_->warn(pattern.position, fmt::format("nothing asserts {}{}", name, arity),
                       suggest(name, {names_.begin(), names_.end()}));
  }

  void check_race(const Pattern& pattern, const RuleSource& source) {
    const std::optional<Supply> supply = latest(supplies_, topic_of(pattern, source));
    // A rule that tests for its own conclusion does so to fire only once.
    if (!supply || supply->priority > source.priority || supply->rule == &source) return;
    diagnostics_->warn(
        pattern.position,
        fmt::format("this negation races with {}, which has {} priority and can lead to {}",
                    supply->rule->describe(),
                    supply->priority == source.priority ? "equal" : "a lower",
                    describe(topic_of(pattern, source))),
        "put that rule in a group of higher priority than this one");
  }

  const Program* program_;
  TermTable terms_;
  Diagnostics* diagnostics_;
  std::vector<bool> live_;
  std::map<Topic, Supply> supplies_;  ///< By the initial state and the rules that can fire.
  std::map<Topic, Supply> asserted_;  ///< By those, and by rules that cannot.
  std::map<Topic, std::vector<std::size_t>> readers_;
  std::set<std::string> names_;
};

}  // namespace

void warn_of_likely_mistakes(const Program& program, const Vocabulary& vocabulary,
                             Diagnostics& diagnostics) {
  Analysis(program, vocabulary, diagnostics).report();
}

}  // namespace rifd2rme
