// The half of the explainer that starts from a rule.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "engine/explanation/near_miss.hpp"
#include "kb/support/text.hpp"
#include "mapper/explain/explainer.hpp"
#include "mapper/explain/row_nodes.hpp"

namespace rifd2rme {
namespace {

bool answers_to(const RuleSource& rule, const std::string& name) {
  if (!rule.id.empty() && (name == rule.name || name == rule.id || name == '<' + rule.id + '>'))
    return true;
  const std::string place = write_place(rule.position);
  return place == name || place.ends_with('/' + name);
}

}  // namespace

std::vector<const RuleSource*> Explainer::rules_named(const std::string& name) const {
  std::vector<const RuleSource*> found;
  std::set<std::string> places;
  std::set<std::string> names;
  const auto consider = [&](const RuleSource& rule) {
    if (!rule.name.empty()) names.insert(rule.name);
    const bool answers =
        answers_to(rule, name) ||
        (!rule.id.empty() && name == sources_.mapping->prefixes.abbreviate(rule.id));
    if (answers && places.insert(rule.position.describe()).second) found.push_back(&rule);
  };
  for (const Rule& rule : sources_.mapping->program.rules) consider(*rule.source);
  for (const ExecutableRule& rule : sources_.derivation->rules) consider(*rule.rule);
  if (!found.empty()) return found;
  const std::string nearest = suggest(name, {names.begin(), names.end()});
  throw Error("there is no rule " + quote(name),
              nearest.empty()
                  ? "name a rule by the last word of its id, or by the FILE:LINE at which it starts"
                  : nearest);
}

Explanation Explainer::why_not(const std::string& rule) const {
  History past = history();
  Explanation all{"rules", rule};
  for (const RuleSource* source : rules_named(rule)) all.add(outcome_of(*source, past));
  return all.children.size() == 1 ? all.children.front() : all;
}

Explanation Explainer::outcome_of(const RuleSource& source, History& past) const {
  Explanation node{"rule", source.name.empty() ? "it" : source.name, source.position};
  std::vector<std::size_t> firings;
  for (std::size_t number = 1; number <= sources_.log->firings(); ++number) {
    if (sources_.log->firing(number).rule->source.get() == &source) firings.push_back(number);
  }
  std::vector<const ExecutableRule*> made;
  for (const ExecutableRule& rule : sources_.derivation->rules) {
    const bool is_cited = rule.rule->position.file == source.position.file &&
                          rule.rule->position.offset == source.position.offset;
    if ((rule.action->iri == vocabulary::triple || rule.action->is_data_predicate) &&
        (is_cited || std::ranges::binary_search(firings, rule.firing)))
      made.push_back(&rule);
  }
  if (!made.empty()) {
    const bool derives = add_data_trials(made, past, node);
    const bool gives = add_trials(made, node) || derives;
    node.text += fmt::format(" made {}, {}", count_of(made.size(), "executable rule"),
                             gives ? "and does give triples" : "but no row gives a triple");
  } else if (!firings.empty()) {
    node.text += fmt::format(" fired {}, and made no executable rule of its own",
                             count_of(firings.size(), "time"));
    node.add(past.firing(firings.front()));
  } else {
    node.text += " never fired";
    add_misses(source, past, node);
  }
  return node;
}

void Explainer::add_misses(const RuleSource& source, History& past, Explanation& node) const {
  std::vector<const Rule*> alternatives;
  for (const Rule& rule : sources_.mapping->program.rules) {
    if (rule.source.get() == &source) alternatives.push_back(&rule);
  }
  for (std::size_t i = 0; i < std::min(alternatives.size(), max_listed); ++i) {
    Explanation& holder =
        alternatives.size() == 1
            ? node
            : node.add({"alternative", fmt::format("{} of {}", i + 1, alternatives.size())});
    holder.children = explain_miss(*alternatives[i], sources_.derivation->facts, past);
  }
}

bool Explainer::add_trials(const std::vector<const ExecutableRule*>& made,
                           Explanation& node) const {
  std::multimap<const ExecutableRule*, const IndexedRule*> planned;
  for (const IndexedRule& rule : rules_.all()) planned.emplace(rule.statement().origin, &rule);
  std::optional<Explanation> example;
  std::size_t barren = 0;
  std::set<const ExecutableRule*> over_data;
  for (const auto* rules : {&plan_->program.rules, &plan_->program.idle_rules}) {
    for (const DataRule& rule : *rules) over_data.insert(rule.head.origin);
  }
  for (const ExecutableRule* origin : made) {
    if (over_data.contains(origin)) continue;
    RowFinding found{.failure = "its filter holds for no row, whatever the cells are"};
    for (auto [at, end] = planned.equal_range(origin); at != end && !found.is_found; ++at)
      found = search_rows(*at->second, {}, *sources_.database, max_rows_tried);
    if (!found.is_found) {
      if (++barren <= max_listed) node.add(failure_of(std::move(found), node_of(*origin)));
    } else if (!example) {
      example = Explanation{"example", statement_text(found.statement)};
    }
  }
  if (barren > max_listed)
    node.add({"note", fmt::format("{} more give nothing", barren - max_listed)});
  if (example) node.add(*example);
  return example.has_value();
}

}  // namespace rifd2rme
