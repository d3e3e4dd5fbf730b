// The part of the explainer that follows rules over the data.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/rules/application.hpp"
#include "mapper/explain/explainer.hpp"
#include "mapper/explain/ontology_history.hpp"
#include "mapper/explain/proof.hpp"
#include "mapper/explain/row_nodes.hpp"
#include "mapper/export/derived_graph.hpp"

namespace rifd2rme {
namespace {

void add_topics_read(const DataRule& rule, std::vector<Topic>& topics) {
  for_each_atom(rule.body, [&](const Atom& atom, bool) { topics.push_back(atom.topic()); });
}

/// Those that can match anything come first.
template <typename Test>
std::vector<const DataRule*> first_rules_that(const DataProgram& program, const Test& test) {
  constexpr std::size_t max_rules = 50;
  std::vector<const DataRule*> found;
  for (const auto* rules : {&program.rules, &program.idle_rules}) {
    for (const DataRule& rule : *rules) {
      if (found.size() < max_rules && test(rule)) found.push_back(&rule);
    }
  }
  return found;
}

/// The background has other scopes for blank nodes than the files.
const Fact* in_ontology(const Fact& fact, const Ontology& ontology) {
  const auto is_same = [](const Value& a, const Value& b) {
    return a.is_local() && b.is_local() ? a.text() == b.text() : a == b;
  };
  const auto own = std::ranges::find_if(ontology.closure, [&](const Fact& one) {
    return one.predicate.form == fact.predicate.form &&
           std::ranges::equal(one.arguments, fact.arguments, is_same);
  });
  return own == ontology.closure.end() ? nullptr : &*own;
}

Explanation background_node(const Fact& fact, const Ontology& ontology, OntologyHistory& history) {
  Explanation node{"axiom", statement_text(fact.arguments)};
  if (const Fact* own = in_ontology(fact, ontology)) history.describe(*own, node);
  return node;
}

}  // namespace

void Explainer::with_prover(std::vector<Topic> topics, History& past,
                            const std::function<void(Prover&)>& ask) const {
  Diagnostics given_elsewhere;
  Database& database = *sources_.database;
  const Fixpoint plan =
      apply_data_rules(*plan_, database, {std::move(topics), false}, given_elsewhere).fixpoint;
  RunContext context{sources_.options, {}, StatementSet(0), {}, {}};
  context.options.skip_errors = true;
  DerivedGraph graph(plan, context);
  graph.load(database, given_elsewhere);
  const Ontology& ontology = sources_.mapping->ontology;
  OntologyHistory history(ontology);
  Prover prover(plan, graph.store(), database,
                {[&](const ExecutableRule& rule) {
                   Explanation node = node_of(rule);
                   node.add(past.firing(rule.firing));
                   return node;
                 },
                 [&](const Fact& fact) { return background_node(fact, ontology, history); }});
  ask(prover);
}

bool Explainer::add_derivation(const std::vector<Value>& statement, History& past,
                               Explanation& root) const {
  const DataProgram& program = plan_->program;
  const Fact triple = data_fact("", statement);
  if (statement.size() == Statement::graph &&
      program.background->has_triple(statement[0], statement[1], statement[2])) {
    OntologyHistory history(sources_.mapping->ontology);
    root.add(background_node(triple, sources_.mapping->ontology, history));
    root.add({"note", "it is the ontology's own, which queries see and run leaves out"});
    return true;
  }
  const Topic topic = Topic::of(triple);
  const std::vector<const DataRule*> rules = first_rules_that(program, [&](const DataRule& rule) {
    return rule.head.is_triple() && Topic::of(rule.head).overlaps(topic);
  });
  if (rules.empty()) return false;
  std::vector<Topic> topics{topic};
  for (const DataRule* rule : rules) add_topics_read(*rule, topics);
  std::optional<Explanation> proof;
  with_prover(std::move(topics), past, [&](Prover& prover) {
    proof = prover.prove(statement);
    std::multimap<std::size_t, Explanation, std::greater<>> nearest_first;
    for (const DataRule* rule : proof ? std::vector<const DataRule*>() : rules) {
      std::optional<std::vector<Explanation>> parts = prover.explain_miss(*rule, statement);
      if (parts)
        nearest_first.emplace(parts->size(), node_of(*rule->head.origin))->second.children =
            std::move(*parts);
    }
    for (auto& [held, node] : nearest_first) {
      if (root.children.size() < max_listed) root.add(std::move(node));
    }
  });
  if (proof) root.children = std::move(proof->children);
  return proof.has_value();
}

bool Explainer::add_data_trials(const std::vector<const ExecutableRule*>& made, History& past,
                                Explanation& node) const {
  const std::set<const ExecutableRule*> origins(made.begin(), made.end());
  const std::vector<const DataRule*> rules = first_rules_that(
      plan_->program, [&](const DataRule& rule) { return origins.contains(rule.head.origin); });
  std::vector<Topic> topics;
  for (const DataRule* rule : rules) add_topics_read(*rule, topics);
  if (topics.empty()) return false;
  std::optional<std::string> example;
  std::size_t barren = 0;
  with_prover(std::move(topics), past, [&](Prover& prover) {
    for (const DataRule* rule : rules) {
      const std::optional<std::string> own = prover.example_of(*rule);
      if (own && (!example || rule->head.is_triple())) example = own;
      if (!own && rule->aggregations.empty() && ++barren <= max_listed)
        node.add(node_of(*rule->head.origin)).children = prover.explain_miss(*rule, {}).value();
    }
  });
  if (barren > max_listed)
    node.add({"note", fmt::format("{} more give nothing", barren - max_listed)});
  if (example) node.add({"example", *example});
  return example.has_value();
}

}  // namespace rifd2rme
