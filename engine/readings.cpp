#include "engine/readings.hpp"

#include <algorithm>

#include "engine/compiler/data_predicates.hpp"

namespace rifd2rme {
namespace {

using syntax::Action;
using syntax::Formula;
using syntax::Sentence;

/// False, and no change, unless it is ex:triple of three terms.
bool turn_into_frame(Formula& formula) {
  if (formula.kind != Formula::Kind::atom || formula.terms.size() != 4 ||
      formula.terms.front().value != triple_predicate())
    return false;
  formula.kind = Formula::Kind::frame;
  formula.terms.erase(formula.terms.begin());
  return true;
}

void turn_all_into_frames(Formula& condition) {
  turn_into_frame(condition);
  std::ranges::for_each(condition.parts, turn_all_into_frames);
}

void turn_rules_into_frames(Sentence& sentence) {
  std::ranges::for_each(sentence.formulas, turn_all_into_frames);
  for (Action& action : sentence.actions) {
    if (action.kind == Action::Kind::execution && action.target && turn_into_frame(*action.target))
      action.kind = Action::Kind::assertion;
  }
  std::ranges::for_each(sentence.children, turn_rules_into_frames);
}

/// Empty unless it is a frame, a membership or a subclass formula.
std::vector<Formula> triples_of(const Formula& formula) {
  const auto constant = [&](Value value) {
    return syntax::Term{{formula.node.position}, syntax::Term::Kind::constant, std::move(value)};
  };
  std::vector<Formula> triples;
  const auto add = [&](const syntax::Term& predicate, const syntax::Term& object) {
    triples.push_back({formula.node,
                       Formula::Kind::atom,
                       {constant(triple_predicate()), formula.terms[0], predicate, object}});
  };
  if (formula.kind == Formula::Kind::member)
    add(constant(Value::iri(ns::rdf("type"))), formula.terms[1]);
  if (formula.kind == Formula::Kind::subclass)
    add(constant(Value::iri(ns::rdfs("subClassOf"))), formula.terms[1]);
  for (std::size_t i = 1; formula.kind == Formula::Kind::frame && i < formula.terms.size(); i += 2)
    add(formula.terms[i], formula.terms[i + 1]);
  return triples;
}

void turn_all_into_triples(Formula& condition) {
  if (std::vector<Formula> triples = triples_of(condition); !triples.empty()) {
    condition = {condition.node, Formula::Kind::conjunction, {}, std::move(triples)};
  } else {
    std::ranges::for_each(condition.parts, turn_all_into_triples);
  }
}

void turn_conclusions_into_triples(Sentence& block) {
  std::vector<Action> written;
  for (const Formula& facts : std::exchange(block.formulas, {})) {
    for (const Formula& fact : facts.conjuncts())
      written.push_back({fact.node, Action::Kind::assertion, fact});
  }
  std::ranges::move(std::exchange(block.actions, {}), std::back_inserter(written));
  for (Action& action : written) {
    std::vector<Formula> triples =
        action.target ? triples_of(*action.target) : std::vector<Formula>();
    // The compiler refuses to retract a triple, as it must refuse to retract a frame here.
    const Action::Kind kind =
        action.kind == Action::Kind::assertion ? Action::Kind::execution : action.kind;
    for (Formula& triple : triples) block.actions.push_back({action.node, kind, std::move(triple)});
    if (triples.empty()) block.actions.push_back(std::move(action));
  }
  block.kind = Sentence::Kind::block;
}

void turn_rules_into_triples(Sentence& sentence) {
  if (sentence.kind == Sentence::Kind::block || sentence.kind == Sentence::Kind::facts) {
    turn_conclusions_into_triples(sentence);
    return;
  }
  std::ranges::for_each(sentence.formulas, turn_all_into_triples);
  std::ranges::for_each(sentence.children, turn_rules_into_triples);
}

void keep_rules_in_group(const std::set<Value>& predicates, Sentence& group) {
  std::erase_if(group.children, [&](const Sentence& child) {
    return child.kind != Sentence::Kind::group && !matches_any_of(child, predicates);
  });
  for (Sentence& child : group.children) {
    if (child.kind == Sentence::Kind::group) keep_rules_in_group(predicates, child);
  }
}

}  // namespace

void read_triples_as_frames(syntax::Document& document) {
  if (document.group) turn_rules_into_frames(*document.group);
}

void read_frames_as_triples(syntax::Document& document) {
  if (document.group) turn_rules_into_triples(*document.group);
}

void keep_rules_over(const std::set<Value>& predicates, syntax::Document& document) {
  if (document.group) keep_rules_in_group(predicates, *document.group);
}

}  // namespace rifd2rme
