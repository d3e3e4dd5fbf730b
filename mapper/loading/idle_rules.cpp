#include "mapper/loading/idle_rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "algebra/functions/names.hpp"
#include "engine/explanation/near_miss.hpp"
#include "engine/rule_bases.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t max_rules_explained = 10;

bool writes_triples(const RuleSource& source) {
  return std::ranges::any_of(source.actions, [](const AtomicAction& action) {
    return action.builtin != nullptr && action.builtin->iri == vocabulary::triple;
  });
}

void explain_failed_condition(const Rule& rule, KnowledgeBase& facts, History& history,
                              Diagnostics& diagnostics) {
  const std::vector<Explanation> parts = explain_miss(rule, facts, history);
  if (parts.empty()) return;
  const Explanation& failure = parts.back();
  std::string hint = "rifd2rme explain --why-not shows what holds before it";
  for (const Explanation& detail : failure.children) {
    if (detail.kind == "nearest fact") hint = "the nearest fact is " + detail.text;
    if (detail.kind == "note") hint = detail.text;
  }
  diagnostics.warn(failure.position,
                   fmt::format("{} never fires: {} fails", rule.source->describe(), failure.text),
                   hint);
}

void explain_lack_of_actions(const std::vector<const Rule*>& own, Diagnostics& diagnostics) {
  for (const Rule* rule : own) {
    for (const AtomicAction& action : rule->source->actions) {
      if (action.kind != AtomicAction::Kind::assertion || action.relation != Program::frames)
        continue;
      diagnostics.warn(action.position,
                       "no rule gives a triple: a frame stays among the reasoner's facts",
                       "to write it, conclude Do(Execute(ex:triple(subject predicate object)))");
      return;
    }
  }
  diagnostics.warn({}, "no rule gives a triple",
                   "a rule writes one with Do(Execute(ex:triple(subject predicate object)))");
}

}  // namespace

void explain_idle_rules(const Mapping& mapping, Derivation& derivation, const FiringLog& log,
                        Diagnostics& diagnostics) {
  std::vector<const Rule*> own;
  for (const Rule& rule : mapping.program.rules) {
    if (!is_built_in(rule.source->position)) own.push_back(&rule);
  }
  bool gives_triples = false;
  for (const ExecutableRule& rule : derivation.rules) {
    if (rule.action->iri != vocabulary::triple) continue;
    if (!is_built_in(rule.position)) return;
    gives_triples = true;
  }
  if (std::ranges::none_of(own, [](const Rule* rule) { return writes_triples(*rule->source); })) {
    if (gives_triples) return;
    if (mapping.graph.empty() && !own.empty()) explain_lack_of_actions(own, diagnostics);
    if (!mapping.graph.empty())
      diagnostics.warn({}, "the mapping gives no triple",
                       "in R2RML, a triples map needs an rr:class or an rr:predicateObjectMap");
    return;
  }
  std::set<const RuleSource*> done;
  for (std::size_t firing = 1; firing <= log.firings(); ++firing)
    done.insert(log.firing(firing).rule->source.get());
  const std::size_t limit = done.size() + max_rules_explained;
  History history(mapping.program, log, derivation.facts.terms(), {}, 0);
  for (const Rule* rule : own) {
    if (done.size() < limit && done.insert(rule->source.get()).second)
      explain_failed_condition(*rule, derivation.facts, history, diagnostics);
  }
}

void warn_of_idle_data_rules(const Mapping& mapping, const MappedPlan& plan,
                             Diagnostics& diagnostics) {
  if (plan.program.idle_rules.empty()) return;
  TopicIndex<Topic> given;
  std::set<const RuleSource*> done;
  for (const Construct& construct : plan.constructs) {
    const Statement& statement = construct.statements.front();
    if (!statement.is_error) given.add(Topic::of(statement), Topic::of(statement));
  }
  for (const auto* rules : {&plan.program.rules, &plan.program.idle_rules}) {
    for (const DataRule& rule : *rules) {
      if (!rule.head.is_error) given.add(Topic::of(rule.head), Topic::of(rule.head));
      if (rules == &plan.program.rules) done.insert(rule.head.origin->rule.get());
    }
  }
  for (const DataRule& rule : plan.program.idle_rules) {
    const RuleSource& source = *rule.head.origin->rule;
    if (std::ranges::count(mapping.ontology.rule_files, source.position.file) != 0) continue;
    for (const Atom& atom : rule.body.atoms) {
      const Topic topic = atom.topic();
      if (given.has_overlap(topic) || plan.program.background->by_topic().has_overlap(topic) ||
          !done.insert(&source).second)
        continue;
      std::vector<std::string> known;
      given.for_each_overlap({}, [&](const Topic& other) { known.push_back(other.describe()); });
      diagnostics.warn(
          source.position,
          fmt::format("{} never matches: nothing gives {}", source.describe(), topic.describe()),
          suggest(topic.describe(), known));
    }
  }
}

}  // namespace rifd2rme
