#include "tests/property/naive_interpreter.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

namespace rifd2rme::test::naive {
namespace {

using Bindings = std::map<int, int>;
/// A rule, one of its alternatives, and its variables' values. This order breaks ties.
using Instance = std::tuple<std::size_t, std::size_t, Bindings>;

Fact ground(const Formula& formula, const Bindings& bindings) {
  Fact fact{formula.symbol, {}};
  for (const Term& term : formula.terms) {
    const int value = term.variable < 0 ? term.constant : bindings.at(term.variable);
    fact.second.push_back(term.next ? (value + 1) % values : value);
  }
  return fact;
}

class Interpreter {
 public:
  Interpreter(const std::vector<Rule>& rules, std::set<Fact> facts)
      : rules_(&rules), run_{{}, std::move(facts)} {
    enter_state();
  }

  Run run(std::size_t max_firings) {
    while (const Instance* picked = pick()) {
      if (run_.firings.size() == max_firings) return run_;
      const auto [rule, alternative, bindings] = *picked;
      conflict_set_[*picked].has_fired = true;
      std::string firing = std::to_string(rule) + ':';
      for (const auto& [variable, value] : bindings) firing += std::to_string(value);
      run_.firings.push_back(firing);
      for (const Action& action : (*rules_)[rule].actions)
        perform(action.verb, ground(action.target, bindings));
    }
    run_.halted = true;
    return run_;
  }

 private:
  struct History {
    int recency = 0;
    bool has_fired = false;
  };

  [[nodiscard]] bool holds(const Formula& formula, Bindings bindings) const {
    const auto part_holds = [&](const Formula& part) { return holds(part, bindings); };
    switch (formula.symbol) {
      case '&': return std::ranges::all_of(formula.parts, part_holds);
      case '|': return std::ranges::any_of(formula.parts, part_holds);
      case '!': return !part_holds(formula.parts[0]);
      case 'E':
        for (int value = 0; value < values; ++value) {
          bindings[formula.terms[0].variable] = value;
          if (part_holds(formula.parts[0])) return true;
        }
        return false;
      default: break;
    }
    const Fact fact = ground(formula, bindings);
    if (formula.symbol == '=') return fact.second[0] == fact.second[1];
    if (formula.symbol == '<') return fact.second[0] < fact.second[1];
    return run_.facts.contains(fact);
  }

  void add_instances(std::size_t rule, Bindings bindings, std::map<Instance, History>& next) {
    const Rule& given = (*rules_)[rule];
    const auto variable = static_cast<int>(bindings.size());
    for (int value = 0; variable < given.variables && value < values; ++value) {
      bindings[variable] = value;
      add_instances(rule, bindings, next);
    }
    for (std::size_t i = 0; variable == given.variables && i < given.alternatives.size(); ++i) {
      if (!holds(given.alternatives[i], bindings)) continue;
      const Instance instance{rule, i, bindings};
      next[instance] = conflict_set_[instance];
      ++next[instance].recency;
    }
  }

  void enter_state() {
    std::map<Instance, History> next;
    for (std::size_t rule = 0; rule < rules_->size(); ++rule) add_instances(rule, {}, next);
    conflict_set_ = std::move(next);
  }

  [[nodiscard]] const Instance* pick() const {
    const Instance* best = nullptr;
    std::pair<int, int> best_rank;
    for (const auto& [instance, history] : conflict_set_) {
      const std::pair rank{-(*rules_)[std::get<0>(instance)].priority, history.recency};
      if (history.has_fired || (best != nullptr && rank >= best_rank)) continue;
      best = &instance;
      best_rank = rank;
    }
    return best;
  }

  void perform(char verb, const Fact& fact) {
    if (verb == 'M') perform('S', fact);
    if (verb == 'A' || verb == 'M') run_.facts.insert(fact);
    std::erase_if(run_.facts, [&](const Fact& other) {
      if (verb == 'S')
        return other.first == '[' && other.second[0] == fact.second[0] &&
               other.second[1] == fact.second[1];
      if (verb == 'O')
        return (other.first == '[' || other.first == '#') && other.second[0] == fact.second[0];
      return verb == 'R' && other == fact;
    });
    enter_state();
  }

  const std::vector<Rule>* rules_;
  Run run_;
  std::map<Instance, History> conflict_set_;
};

}  // namespace

Run interpret(const std::vector<Rule>& rules, std::set<Fact> facts, std::size_t max_firings) {
  return Interpreter(rules, std::move(facts)).run(max_firings);
}

}  // namespace rifd2rme::test::naive
