#include "mapper/loading/derivation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "algebra/functions/names.hpp"
#include "kb/namespaces.hpp"

namespace rifd2rme {
namespace {

std::string shown(const Value& value) {
  return value.is_literal() || value.is_iri() ? value.text() : paper_notation(value);
}

bool waits_for_rows(const Execution& execution) {
  return execution.filter || std::ranges::any_of(execution.arguments, &Value::is_deferred);
}

std::string axiom_term(const Value& term) {
  if (term.is_local()) return "[]";
  return term.is_iri() && term.text().starts_with(ns::owl.iri)
             ? "owl:" + term.text().substr(ns::owl.iri.size())
             : paper_notation(term);
}

/// What `rm:axiom` does to the action after it.
void blame_axiom(const Value& axiom, const AxiomPositions& positions, Execution& execution) {
  if (const auto stated = positions.find(axiom); stated != positions.end())
    execution.position = stated->second;
  if (execution.action->iri == vocabulary::triple || execution.action->is_data_predicate) return;
  const std::span<const Value> terms = axiom.items();
  execution.arguments.insert(
      execution.arguments.begin(),
      Value::string(fmt::format("the axiom {} {} {} is violated: ", axiom_term(terms[0]),
                                axiom_term(terms[1]), axiom_term(terms[2]))));
}

/// Two executable rules that agree in this give the same statements. Those that aggregate must
/// also be of one action, and of one solution.
Value identity_of(const Execution& execution) {
  std::vector<Value> parts = execution.arguments;
  parts.push_back(execution.filter.value_or(Value()));
  if (!execution.solution.empty()) parts.push_back(Value::string(execution.position.describe()));
  for (const auto& [slot, value] : execution.solution)
    parts.push_back(Value::list({Value::integer(slot), value}));
  return Value::deferred(execution.action->iri, std::move(parts));
}

}  // namespace

bool carry_out_now(const Execution& execution, const Printer& print, Diagnostics& diagnostics,
                   const std::string& hint) {
  if (execution.action->iri == ns::act("print")) {
    if (execution.filter)
      throw Error(execution.position,
                  "act:print runs while reasoning, so its rule cannot test rows");
    if (print) print(shown(execution.arguments.front()));
    return true;
  }
  const bool is_warning = execution.action->iri == vocabulary::warning;
  if (is_warning && waits_for_rows(execution))
    throw Error(execution.position, "rm:warning runs while reasoning, so it cannot depend on rows");
  if (!is_warning && (execution.action->iri != vocabulary::error || waits_for_rows(execution)))
    return false;
  std::string message;
  for (const Value& part : execution.arguments) message += shown(part);
  diagnostics.add({is_warning ? Diagnostic::Severity::warning : Diagnostic::Severity::error,
                   execution.position, message, hint});
  return true;
}

Derivation derive(const Program& program, const std::vector<Fact>& a_priori,
                  const ReasonerLimits& limits, const Printer& print, Diagnostics& diagnostics,
                  const MappingGraph& graph, FiringLog* log, const AxiomPositions& axioms) {
  std::vector<ExecutableRule> rules;
  Citation cited;
  std::optional<Value> axiom;
  std::unordered_set<const RuleSource*> for_queries;
  std::unordered_set<Value, ValueHash> seen;
  KnowledgeBase facts = reason(
      program, a_priori, limits,
      [&](Execution execution) {
        if (execution.action->iri == vocabulary::cite) {
          if (!graph.empty()) cited = graph.cite(execution.arguments);
          return true;
        }
        if (execution.action->iri == vocabulary::axiom) {
          axiom = Value::list(std::move(execution.arguments));
          return true;
        }
        if (execution.action->iri == vocabulary::for_queries) {
          for_queries.insert(execution.rule.get());
          return true;
        }
        const bool is_for_queries = for_queries.contains(execution.rule.get());
        if (const std::optional<Value> blamed = std::exchange(axiom, {}))
          blame_axiom(*blamed, axioms, execution);
        Citation citation = std::exchange(cited, {});
        const bool is_cited = citation.source != nullptr;
        if (is_cited) {
          execution.position =
              citation.places.empty() ? citation.source->position : citation.places.front();
          execution.rule = std::move(citation.source);
        }
        if (carry_out_now(execution, print, diagnostics, citation.note)) return true;
        if (seen.insert(identity_of(execution)).second)
          rules.push_back(
              {std::move(execution), std::move(citation.places), is_cited, is_for_queries});
        return true;
      },
      log);
  return {std::move(facts), std::move(rules)};
}

}  // namespace rifd2rme
