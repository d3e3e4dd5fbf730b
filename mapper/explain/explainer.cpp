#include "mapper/explain/explainer.hpp"

#include <algorithm>

#include "kb/support/text.hpp"
#include "mapper/explain/ontology_history.hpp"
#include "mapper/explain/row_nodes.hpp"
#include "mapper/export/export.hpp"
#include "mapper/lowering/reflection.hpp"

namespace rifd2rme {

std::vector<Value> Explainer::read_statement(const Source& text) const {
  Prefixes prefixes = sources_.mapping->prefixes;
  std::vector<const Statement*> statements;
  for (const IndexedRule& rule : rules_.all()) statements.push_back(&rule.statement());
  for (const DataRule& rule : plan_->program.rules) statements.push_back(&rule.head);
  prefixes.fill_from(abbreviations_for(statements, prefixes).prefixes());
  std::string line(trim(text->text()));
  if (!line.ends_with('.')) line += " .";
  const Source whole = std::make_shared<const SourceFile>(text->name(), line);
  RdfDocument document;
  try {
    document = read_rdf(whole, RdfSyntax::n_quads, sources_.base, prefixes);
  } catch (const Error&) {
    document = read_rdf(whole, RdfSyntax::turtle, sources_.base, prefixes);
  }
  if (document.quads.size() != 1)
    throw Error({whole, 0}, "this is not one triple: write its subject, predicate and object");
  const Quad& quad = document.quads.front();
  std::vector<Value> terms{quad.subject, quad.predicate, quad.object};
  if (quad.graph) terms.push_back(*quad.graph);
  for (Value& term : terms) {
    if (term.is_local()) term = blank_node_of_label(term.text());
  }
  return terms;
}

History Explainer::history() const {
  const Mapping& mapping = *sources_.mapping;
  const auto describe = [&mapping, reflected = reflection_predicates(),
                         ontology = std::make_shared<OntologyHistory>(mapping.ontology)](
                            const Fact& fact, Explanation& node) {
    if (!node.position.file && ontology->describe(fact, node)) return;
    if (std::ranges::count(reflected, fact.predicate) != 0) node.kind = "fact about the mapping";
    if (node.position.file || fact.predicate != Predicate::frame() ||
        !mapping.graph.describes(fact.arguments[0]))
      return;
    node.position = mapping.graph.position_of(Value::list(fact.arguments));
  };
  return {mapping.program, *sources_.log, sources_.derivation->facts.terms(), describe};
}

Explanation Explainer::node_of(const ExecutableRule& rule) const {
  return sources_.readable == nullptr ? executable_node(rule)
                                      : executable_node(rule, *sources_.readable);
}

std::vector<const IndexedRule*> Explainer::candidates(const WantedTerms& wanted) const {
  WantedTerms quad = wanted;
  std::vector<const IndexedRule*> found = rules_.candidates(quad);
  if (quad.size() > Statement::graph) return found;
  quad.emplace_back();
  std::ranges::copy(rules_.candidates(quad), std::back_inserter(found));
  return found;
}

Explanation Explainer::triple(const std::vector<Value>& statement) const {
  Explanation root{"triple", statement_text(statement)};
  const WantedTerms wanted(statement.begin(), statement.end());
  History past = history();
  for (const IndexedRule* rule : candidates(wanted)) {
    RowFinding found = search_rows(*rule, wanted, *sources_.database);
    if (!found.is_found) continue;
    const ExecutableRule& origin = *rule->statement().origin;
    Explanation made = node_of(origin);
    made.add(past.firing(origin.firing));
    root.add(derivation_of(std::move(found), std::move(made)));
  }
  if (!root.children.empty() || add_derivation(statement, past, root)) return root;

  // What the subject has for this predicate says more than that no row has this object.
  root.kind = "missing triple";
  const WantedTerms start{statement[0], statement[1], std::nullopt};
  for (const IndexedRule* rule : candidates(start)) {
    if (root.children.size() >= max_listed) break;
    RowFinding found = search_rows(*rule, start, *sources_.database, max_rows_tried);
    if (found.is_found) found.failure = "it gives " + statement_text(found.statement);
    root.add(failure_of(std::move(found), node_of(*rule->statement().origin)));
  }
  if (root.children.empty())
    root.add({"note", "no executable rule can give this subject this predicate"});
  return root;
}

}  // namespace rifd2rme
