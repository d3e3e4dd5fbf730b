#include "engine/explanation/near_miss.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/explanation/condition_writer.hpp"
#include "kb/namespaces.hpp"
#include "kb/number.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t max_partial_matches = 1000;
constexpr std::size_t max_comparisons = 200'000;
constexpr std::uint64_t max_search_steps = 100'000'000;

class NearMiss {
 public:
  NearMiss(const Rule& rule, KnowledgeBase& facts, History& history)
      : rule_(&rule),
        facts_(&facts),
        history_(&history),
        evaluator_(facts.terms()),
        matcher_(evaluator_, max_search_steps, SIZE_MAX),
        matches_{rule.source->slots},
        bound_(rule.source->is_constant) {}

  std::vector<Explanation> explain() {
    const JoinPlan whole = JoinPlanner(*rule_, history_->program().defers, *facts_).as_written();
    JoinPlan held{.decided_at = 0};
    for (const MatchStep& step : whole.steps) {
      held.steps.push_back(step);
      std::vector<std::vector<Term>> further =
          matcher_.matches(held, rule_->source->slots, max_partial_matches);
      if (further.empty()) return report(std::span(held.steps).first(held.steps.size() - 1), step);
      matches_ = std::move(further);
      for (const auto& [column, slot] : step.unifier.binds) bound_[slot] = true;
      if (step.kind == MatchStep::Kind::bind) bound_[step.test->arguments[step.side].slot] = true;
    }
    return {};
  }

 private:
  [[nodiscard]] ConditionWriter writer() const {
    return {history_->program(), facts_->terms(), *rule_, matches_[best_], bound_};
  }

  [[nodiscard]] Explanation describe(std::string_view kind, const MatchStep& step) const {
    if (step.pattern != nullptr)
      return {kind, writer().write(*step.pattern), step.pattern->position};
    if (step.test != nullptr) return {kind, writer().write(*step.test), step.test->position};
    return {kind, writer().write_negation(*step.negation), step.negation->position};
  }

  std::vector<Explanation> report(std::span<const MatchStep> held, const MatchStep& failed) {
    std::vector<Explanation> reasons;
    if (failed.pattern != nullptr) reasons = nearest_facts(failed);
    if (failed.test != nullptr) {
      choose_nearest_match(*failed.test);
      reasons = list_as_literal(*failed.test);
    }
    if (failed.negation != nullptr) reasons = counter_example(failed);
    std::vector<Explanation> parts;
    for (const MatchStep& step : held) {
      if (step.test == nullptr || (!step.test->is_made_up && !matches_data(*step.test)))
        parts.push_back(describe("holds", step));
    }
    Explanation& failure = parts.emplace_back(describe("fails", failed));
    if (const NamedValues bindings = writer().bindings(); !bindings.empty())
      failure.add({"nearest match", write_values(bindings)});
    std::ranges::move(reasons, std::back_inserter(failure.children));
    return parts;
  }

  void choose_nearest_match(const Test& test) {
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t match = 0; match < matches_.size() && test.arguments.size() == 2; ++match) {
      if (!is_bound(test.arguments[0], bound_) || !is_bound(test.arguments[1], bound_)) return;
      const std::optional<Term> a = evaluator_.term(test.arguments[0], matches_[match].data());
      const std::optional<Term> b = evaluator_.term(test.arguments[1], matches_[match].data());
      const double gap = a && b ? gap_between(facts_->terms()[*a], facts_->terms()[*b]) : least;
      if (gap >= least) continue;
      least = gap;
      best_ = match;
    }
  }

  std::vector<Explanation> list_as_literal(const Test& test) {
    const bool has_list = std::ranges::any_of(test.arguments, [&](const Operand& argument) {
      return argument.function == nullptr && bound_[argument.slot] &&
             facts_->terms()[matches_[best_][argument.slot]].is_list();
    });
    if (!has_list || test.predicate == nullptr || test.predicate->iri.ends_with("list-contains"))
      return {};
    return {{"note", short_name(test.predicate->iri) + " is false of a list, and a key is a list"}};
  }

  /// Each term that differs counts 1, and less than 1 more by how much it does.
  [[nodiscard]] double distance(const MatchStep& probe, std::size_t match,
                                const LoggedFact& fact) const {
    double sum = 0;
    for (std::size_t i = 0; i < probe.key.size(); ++i) {
      const Term wanted = matches_[match][probe.key[i]];
      const Term found = fact.terms[probe.columns[i]];
      if (wanted == found) continue;
      const double gap = gap_between(facts_->terms()[wanted], facts_->terms()[found]);
      sum += 2 - (1 / (1 + gap));
    }
    return sum;
  }

  /// The log has the retracted facts too, one of which may be just what is missing.
  std::vector<Explanation> nearest_facts(const MatchStep& probe) {
    std::vector<std::size_t> candidates;
    const std::vector<LoggedFact>& logged = history_->log().facts();
    for (std::size_t fact = 0; fact < logged.size(); ++fact) {
      if (logged[fact].relation == probe.pattern->relation) candidates.push_back(fact);
    }
    if (candidates.empty()) return {absence(probe.pattern->relation)};
    double least = std::numeric_limits<double>::infinity();
    std::size_t nearest = 0;
    const std::size_t tried = std::min(matches_.size(), 1 + (max_comparisons / candidates.size()));
    for (std::size_t match = 0; match < tried; ++match) {
      for (const std::size_t fact : candidates) {
        const double gap = distance(probe, match, logged[fact]);
        if (gap >= least) continue;
        least = gap;
        best_ = match;
        nearest = fact;
      }
    }
    Explanation node = history_->fact(nearest);
    node.kind = "nearest fact";
    return {node};
  }

  [[nodiscard]] Explanation absence(std::size_t relation) const {
    Explanation node{"note", "there never was a fact of this predicate"};
    std::set<const RuleSource*> named;
    for (const Rule& rule : history_->program().rules) {
      const bool asserts =
          std::ranges::any_of(rule.source->actions, [&](const AtomicAction& action) {
            return action.kind == AtomicAction::Kind::assertion && action.relation == relation;
          });
      if (asserts && named.insert(rule.source.get()).second)
        node.add({"note", rule.source->describe() + " would assert one, but never fired",
                  rule.source->position});
    }
    return node;
  }

  std::vector<Explanation> counter_example(const MatchStep& negation) {
    std::vector<Explanation> found;
    for (const std::vector<Term>& slots : matcher_.witnesses(negation.denied, matches_[best_])) {
      for (const Pattern& pattern : negation.negation->patterns)
        found.push_back(history_->fact(history_->log().find(pattern, slots.data(), *facts_)));
    }
    return found;
  }

  const Rule* rule_;
  KnowledgeBase* facts_;
  History* history_;
  Evaluator evaluator_;
  Matcher matcher_;
  std::vector<std::vector<Term>> matches_;  ///< Of the steps that hold.
  std::vector<bool> bound_;
  std::size_t best_ = 0;
};

}  // namespace

// A text that lies within the other, as with `contains`, is nearer than one of the same length.
double gap_between(const Value& a, const Value& b) {
  if (is_numeric_type(a.type()) && is_numeric_type(b.type())) {
    const double gap =
        std::abs(parse_double(a.text()).value_or(0) - parse_double(b.text()).value_or(0));
    return std::isfinite(gap) ? gap : std::numeric_limits<double>::max();
  }
  const auto tail = [](const Value& value) {
    constexpr std::size_t longest = 60;
    const std::string text =
        ascii_lower(value.items().empty() ? value.text() : paper_notation(value));
    return text.substr(text.size() - std::min(text.size(), longest));
  };
  const std::string x = tail(a);
  const std::string y = tail(b);
  const std::size_t shorter = std::min(x.size(), y.size());
  const std::size_t extra = std::max(x.size(), y.size()) - shorter;
  const auto wrong = static_cast<double>(edit_distance(x, y) - extra);
  return (wrong / static_cast<double>(shorter + 1)) + (static_cast<double>(extra) / 100);
}

std::vector<Explanation> explain_miss(const Rule& rule, KnowledgeBase& facts, History& history) {
  try {
    return NearMiss(rule, facts, history).explain();
  } catch (const MatchingLimit&) {
    throw Error(rule.source->position,
                "the conditions of this rule have too many partial matches to find the nearest");
  }
}

}  // namespace rifd2rme
