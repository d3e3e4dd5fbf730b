#include "engine/compiler/normal_form.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/compiler/data_predicates.hpp"
#include "engine/compiler/rule_size.hpp"

namespace rifd2rme {
namespace {

using syntax::Formula;

struct AtomicFormula {
  std::size_t relation = 0;
  std::vector<Operand> operands;
};

/// An atom, membership or subclass formula gives one; a frame gives one for each slot.
std::vector<AtomicFormula> atomic_formulas(const Formula& formula, RuleScope& scope) {
  const std::span<const syntax::Term> terms = formula.terms;
  if (formula.kind == Formula::Kind::atom) {
    std::vector<AtomicFormula> atom(1);
    atom[0] = {scope.symbols().relation(formula.terms), scope.operands(terms.subspan(1))};
    return atom;
  }
  const std::vector<Operand> operands = scope.operands(terms);
  if (formula.kind == Formula::Kind::member) return {{Program::members, operands}};
  if (formula.kind == Formula::Kind::subclass) return {{Program::subclasses, operands}};
  std::vector<AtomicFormula> slots;
  for (std::size_t i = 1; i < operands.size(); i += 2) {
    slots.push_back({Program::frames, {operands[0], operands[i], operands[i + 1]}});
  }
  return slots;
}

/// A call among a pattern's arguments becomes a new variable and an equation.
Conjunction patterns_of(const Formula& formula, RuleScope& scope) {
  Conjunction result;
  for (const AtomicFormula& atomic : atomic_formulas(formula, scope)) {
    Pattern pattern{.relation = atomic.relation, .position = formula.node.position};
    for (const Operand& operand : atomic.operands) {
      const Slot slot =
          pattern.slots.emplace_back(operand.function == nullptr ? operand.slot : scope.fresh());
      if (operand.function == nullptr) continue;
      result.tests.push_back(
          {.arguments = {{.slot = slot}, operand}, .position = operand.position});
    }
    result.patterns.push_back(std::move(pattern));
  }
  return result;
}

template <typename T>
void append_all(std::vector<T>& to, const std::vector<T>& from) {
  to.insert(to.end(), from.begin(), from.end());
}

/// Null if the operands have none.
const Operand* aggregate_in(const std::vector<Operand>& operands) {
  for (const Operand& operand : operands) {
    if (operand.function != nullptr && operand.function->is_aggregate) return &operand;
    if (const Operand* inner = aggregate_in(operand.arguments)) return inner;
  }
  return nullptr;
}

void refuse_aggregates(const std::vector<Operand>& operands, std::string_view place) {
  if (const Operand* aggregate = aggregate_in(operands)) {
    throw Error(aggregate->position,
                fmt::format("{} is an aggregate, and cannot stand {}",
                            short_name(aggregate->function->iri), place),
                "conclude a predicate of your own with it, and match that in another rule");
  }
}

void refuse_aggregates_in(const Conjunction& condition) {
  for (const Test& test : condition.tests) refuse_aggregates(test.arguments, "in a condition");
  std::ranges::for_each(condition.negations, refuse_aggregates_in);
}

const Builtin* data_predicate_of(const Formula& formula, RuleScope& scope) {
  return formula.kind == Formula::Kind::atom ? scope.symbols().data_predicate(formula.terms)
                                             : nullptr;
}

Disjunction normal_form(const Formula& formula, RuleScope& scope) {
  const Position& position = formula.node.position;
  Disjunction result(1);
  if (const Builtin* predicate = data_predicate_of(formula, scope)) {
    result[0].tests.push_back({.predicate = predicate,
                               .arguments = scope.operands(std::span(formula.terms).subspan(1)),
                               .position = position});
    return result;
  }
  switch (formula.kind) {
    case Formula::Kind::equal:
      result[0].tests.push_back({.arguments = scope.operands(formula.terms), .position = position});
      break;
    case Formula::Kind::external: {
      const std::vector<syntax::Term>& call = formula.parts.front().terms;
      Test test{.predicate = scope.symbols().builtin(call, Builtin::Role::predicate),
                .arguments = scope.operands(std::span(call).subspan(1)),
                .position = position};
      if (test.predicate != nullptr) {
        result[0].tests.push_back(std::move(test));
        break;
      }
      // After an error, the variables count as bound, so that no second error follows from it.
      Pattern& stand_in = result[0].patterns.emplace_back();
      for (const Operand& argument : test.arguments) {
        for_each_slot(argument,
                      [&](Slot slot, const Position&) { stand_in.slots.push_back(slot); });
      }
      break;
    }
    case Formula::Kind::conjunction:
      for (const Formula& part : formula.parts) result = conjoin(std::move(result), part, scope);
      break;
    case Formula::Kind::disjunction:
      result.clear();
      for (const Formula& part : formula.parts) append_all(result, normal_form(part, scope));
      break;
    case Formula::Kind::negation:
      result[0].negations = normal_form(formula.parts.front(), scope);
      for (Conjunction& denied : result[0].negations) denied.position = position;
      break;
    case Formula::Kind::exists:
      for (const syntax::Term& variable : formula.terms) scope.declare(variable);
      result = normal_form(formula.parts.front(), scope);
      scope.leave(formula.terms.size());
      break;
    default: result[0] = patterns_of(formula, scope);
  }
  return result;
}

void add_changes(AtomicAction::Kind kind, const std::vector<AtomicFormula>& facts,
                 const Position& position, std::vector<AtomicAction>& actions) {
  for (const AtomicFormula& fact : facts) {
    refuse_aggregates(fact.operands, "in a frame or a membership");
    actions.push_back(
        {.kind = kind, .relation = fact.relation, .operands = fact.operands, .position = position});
    if (kind == AtomicAction::Kind::retract_slot) actions.back().operands.pop_back();
  }
}

void add_execution(const Builtin* builtin, const Formula& call, const Position& position,
                   RuleScope& scope, std::vector<AtomicAction>& actions) {
  AtomicAction& action = actions.emplace_back(
      AtomicAction{.kind = AtomicAction::Kind::execution,
                   .builtin = builtin,
                   .operands = scope.operands(std::span(call.terms).subspan(1)),
                   .position = position});
  const Operand* aggregate = aggregate_in(action.operands);
  action.has_aggregate = aggregate != nullptr;
  if (aggregate != nullptr) refuse_aggregates(aggregate->arguments, "in another");
}

void add_assertion(const Formula& fact, const Position& position, RuleScope& scope,
                   std::vector<AtomicAction>& actions) {
  const bool is_triple =
      fact.kind == Formula::Kind::atom && fact.terms.front().value == triple_predicate();
  if (const Builtin* predicate = is_triple ? nullptr : data_predicate_of(fact, scope)) {
    add_execution(predicate, fact, position, scope, actions);
  } else {
    add_changes(AtomicAction::Kind::assertion, atomic_formulas(fact, scope), position, actions);
  }
}

void add_action(const syntax::Action& action, RuleScope& scope,
                std::vector<AtomicAction>& actions) {
  using Kind = AtomicAction::Kind;
  const Position& position = action.node.position;
  if (!action.target) {
    actions.push_back({.kind = action.terms.size() == 1 ? Kind::retract_object : Kind::retract_slot,
                       .operands = scope.operands(action.terms),
                       .position = position});
  } else if (action.kind == syntax::Action::Kind::execution) {
    add_execution(scope.symbols().builtin(action.target->terms, Builtin::Role::action),
                  *action.target, position, scope, actions);
  } else if (action.kind == syntax::Action::Kind::assertion) {
    add_assertion(*action.target, position, scope, actions);
  } else if (action.target->kind == Formula::Kind::atom &&
             (action.target->terms.front().value == triple_predicate() ||
              data_predicate_of(*action.target, scope) != nullptr)) {
    throw Error(position, "rules only add to the data: this cannot be retracted",
                "keep the rule that concludes it from doing so, with Not");
  } else {
    const std::vector<AtomicFormula> facts = atomic_formulas(*action.target, scope);
    if (action.kind == syntax::Action::Kind::modification)
      add_changes(Kind::retract_slot, facts, position, actions);
    add_changes(
        action.kind == syntax::Action::Kind::retraction ? Kind::retraction : Kind::assertion, facts,
        position, actions);
  }
}

AtomicAction action_variable(const syntax::ActionVariable& declaration, RuleScope& scope) {
  AtomicAction result{.kind = AtomicAction::Kind::create,
                      .position = declaration.variable.node.position};
  if (declaration.frame) {
    const std::vector<syntax::Term>& terms = declaration.frame->terms;
    if (declaration.frame->kind != Formula::Kind::frame || terms.size() != 3 ||
        terms[2].kind != syntax::Term::Kind::variable ||
        terms[2].value != declaration.variable.value) {
      throw Error(declaration.frame->node.position,
                  fmt::format("an action variable is bound by New() or by object[slot -> ?{}]",
                              declaration.variable.value.text()));
    }
    result.kind = AtomicAction::Kind::look_up;
    result.operands = scope.operands(std::span(terms).first(2));
  }
  result.operands.push_back({.slot = scope.declare(declaration.variable)});
  return result;
}

}  // namespace

Disjunction conjoin(Disjunction left, const Formula& formula, RuleScope& scope) {
  const Disjunction right = normal_form(formula, scope);
  for (const Conjunction& alternative : right) refuse_aggregates_in(alternative);
  count_copies(left, right, formula.node.position, scope);
  Disjunction product;
  for (Conjunction& first : left) {
    for (const Conjunction& second : right) {
      Conjunction& both = &second == &right.back() ? product.emplace_back(std::exchange(first, {}))
                                                   : product.emplace_back(first);
      append_all(both.patterns, second.patterns);
      append_all(both.tests, second.tests);
      append_all(both.negations, second.negations);
      require_few_parts(both, formula.node.position);
    }
  }
  return product;
}

std::vector<AtomicAction> atomic_actions(const syntax::Sentence& block, RuleScope& scope) {
  std::vector<AtomicAction> actions;
  for (const Formula& facts : block.formulas) {
    for (const Formula& fact : facts.conjuncts()) {
      add_assertion(fact, fact.node.position, scope, actions);
    }
  }
  for (const syntax::ActionVariable& declaration : block.action_variables) {
    actions.push_back(action_variable(declaration, scope));
  }
  for (const syntax::Action& action : block.actions) add_action(action, scope, actions);
  return actions;
}

}  // namespace rifd2rme
