// Rules in the normal form that the reasoner runs (RIF-PRD, section 4.1.3): no disjunction, no
// quantifier and only atomic actions.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/builtins/library.hpp"
#include "kb/fact.hpp"
#include "kb/support/source.hpp"
#include "kb/term_table.hpp"

namespace rifd2rme {

/// A place in a rule's bindings. Each variable has one, and so has each constant.
using Slot = std::uint32_t;

/// The term in a slot, or a call.
struct Operand {
  Slot slot = 0;
  const Builtin* function = nullptr;
  std::vector<Operand> arguments;
  Position position;
};

struct Pattern {
  std::size_t relation = 0;
  std::vector<Slot> slots;
  Position position;
};

/// An equation, or an external predicate.
struct Test {
  const Builtin* predicate = nullptr;
  std::vector<Operand> arguments;
  /// The argument whose variable gets its value here, since no pattern gives it one.
  std::optional<std::size_t> defines;
  Position position;
  bool is_made_up = false;  ///< The compiler added it for a variable that the data binds.
};

/// Whether the test is a pattern over the data.
inline bool matches_data(const Test& test) {
  return test.predicate != nullptr && test.predicate->is_data_predicate;
}

/// Holds if all patterns and tests do, and no negation has a match. Variables that belong to no
/// enclosing conjunction are existential.
struct Conjunction {
  std::vector<Pattern> patterns;
  std::vector<Test> tests;
  std::vector<Conjunction> negations;
  Position position;  ///< Of the Not around it.
};

struct AtomicAction {
  enum class Kind : std::uint8_t {
    create,          ///< Binds the slot of `operands[0]` to a new object.
    look_up,         ///< Binds the slot of `operands[2]` to the value of a frame's slot.
    assertion,       ///< Adds the fact `operands` to `relation`.
    retraction,      ///< Removes it.
    retract_slot,    ///< Removes all values of an object's slot.
    retract_object,  ///< Removes an object's frames and memberships.
    execution,       ///< Hands `builtin(operands)` to the host.
  };
  Kind kind = Kind::assertion;
  std::size_t relation = 0;
  const Builtin* builtin = nullptr;
  std::vector<Operand> operands;
  Position position;
  bool has_aggregate = false;
};

/// What the rules that come from one written rule share.
struct RuleSource {
  std::string name;  ///< The last word of its id, if it has one.
  Position position;
  int priority = 0;
  std::vector<Term> slots;  ///< The constants in their places.
  std::vector<bool> is_constant;
  std::vector<AtomicAction> actions;
  /// Where each string is written, so that an error about a name can point at it.
  std::vector<std::pair<std::string, Position>> strings;
  std::string id;                           ///< The whole IRI that `name` ends.
  std::vector<std::string> variable_names;  ///< For each slot, `?name` or nothing.

  /// "rule NAME", or "the rule at FILE:LINE"
  [[nodiscard]] std::string describe() const;
  /// A message about a place in the rule, with the rule's name after it if it has one.
  [[nodiscard]] std::string about(std::string_view message) const;
};

/// One disjunct of a written rule.
struct Rule {
  std::shared_ptr<const RuleSource> source;
  Conjunction condition;
  std::vector<Slot> variables;  ///< Those of its Forall. Their values identify an instance.
};

struct Program {
  static constexpr std::size_t frames = 0;
  static constexpr std::size_t members = 1;
  static constexpr std::size_t subclasses = 2;

  TermTable terms;
  std::vector<Predicate> predicates{Predicate::frame(), Predicate::member(), Predicate::subclass()};
  /// The initial state: the relation of each fact, and the terms of all, one after the other.
  std::vector<std::size_t> fact_relations;
  std::vector<Term> fact_terms;
  std::vector<Position> fact_positions;  ///< Those of a graph have none.
  std::vector<Rule> rules;               ///< In document order.
  /// Whether any rule makes deferred terms. An equation may then be a filter on rows, so it cannot
  /// stand in for a pattern as the source of a variable's value.
  bool defers = false;
  /// The relations that rules with errors would fill. It keeps warnings from following errors.
  std::vector<std::size_t> asserted_by_faulty_rules;
  /// By their names in rules. Tests and actions point at them.
  std::map<Value, std::shared_ptr<const Builtin>> data_predicates;

  /// Calls `visit(relation, terms)` for each fact of the initial state.
  template <typename Visit>
  void for_each_fact(const Visit& visit) const {
    std::span<const Term> rest = fact_terms;
    for (const std::size_t relation : fact_relations) {
      visit(relation, rest.first(predicates[relation].arity));
      rest = rest.subspan(predicates[relation].arity);
    }
  }
  [[nodiscard]] std::vector<Fact> facts() const;
  /// Whether a fact, once derived, holds for ever.
  [[nodiscard]] bool only_grows() const;
};

/// Calls `visit(slot, position)` for each slot that the operand reads.
template <typename Visit>
void for_each_slot(const Operand& operand, const Visit& visit) {
  if (operand.function == nullptr) visit(operand.slot, operand.position);
  for (const Operand& argument : operand.arguments) for_each_slot(argument, visit);
}

/// Whether all slots that the operand reads are among `bound`.
bool is_bound(const Operand& operand, const std::vector<bool>& bound);

/// Calls `visit(pattern, negations around it)` for every pattern at any depth.
template <typename Visit>
void for_each_pattern(const Conjunction& condition, const Visit& visit, std::size_t depth = 0) {
  for (const Pattern& pattern : condition.patterns) visit(pattern, depth);
  for (const Conjunction& negation : condition.negations)
    for_each_pattern(negation, visit, depth + 1);
}

}  // namespace rifd2rme
