#include "engine/compiler/safeness.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace rifd2rme {
namespace {

/// The argument that the test could bind now.
std::optional<std::size_t> definable(const Test& test, const std::vector<bool>& bound) {
  if (test.arguments.size() != 2) return std::nullopt;
  for (const std::size_t side : {0U, 1U}) {
    const Operand& target = test.arguments[side];
    const bool solvable =
        test.predicate == nullptr ||
        std::ranges::count(test.predicate->solvers, side, &Builtin::Solver::position) != 0;
    if (solvable && target.function == nullptr && !bound[target.slot] &&
        is_bound(test.arguments[1 - side], bound)) {
      return side;
    }
  }
  return std::nullopt;
}

/// Calls `visit(slot, position)` for each slot of the conjunction's own patterns and tests.
template <typename Visit>
void for_each_own_slot(const Conjunction& conjunction, const Visit& visit) {
  for (const Pattern& pattern : conjunction.patterns) {
    for (const Slot slot : pattern.slots) visit(slot, pattern.position);
  }
  for (const Test& test : conjunction.tests) {
    for (const Operand& argument : test.arguments) for_each_slot(argument, visit);
  }
}

class Binder {
 public:
  Binder(const std::vector<Slot>& declared, bool defers, RuleScope& scope)
      : declared_(&declared), defers_(defers), scope_(&scope) {}

  /// `computed` are the slots that an enclosing conjunction defines by a test.
  std::vector<bool> bind(Conjunction& conjunction, std::vector<bool> bound,
                         std::vector<Slot> computed, bool negated) {
    if (defers_) compare_computed_values(conjunction, computed);
    bound.resize(scope_->rule().slots.size());
    if (negated) {
      for_each_own_slot(conjunction, [&](Slot slot, const Position& position) {
        if (bound[slot] || std::ranges::count(*declared_, slot) == 0) return;
        report(slot, position, "it occurs only inside a negation",
               "bind it outside the negation, or declare it with Exists inside");
      });
    }
    for (const Pattern& pattern : conjunction.patterns) {
      for (const Slot slot : pattern.slots) bound[slot] = true;
    }
    define(conjunction.tests, bound, computed);
    leave_to_the_data(conjunction.tests, bound, computed);
    for_each_own_slot(conjunction, [&](Slot slot, const Position& position) {
      if (bound[slot]) return;
      report(slot, position, "nothing gives it a value",
             "match it in an atom or a frame, or equate it with a bound term");
    });
    for (Conjunction& negation : conjunction.negations) bind(negation, bound, computed, true);
    return bound;
  }

  void check_actions(std::vector<bool> bound) {
    for (const AtomicAction& action : scope_->rule().actions) {
      if (action.kind == AtomicAction::Kind::create || action.kind == AtomicAction::Kind::look_up) {
        bound[action.operands.back().slot] = true;
      }
      for (const Operand& operand : action.operands) {
        for_each_slot(operand, [&](Slot slot, const Position& position) {
          if (bound[slot]) return;
          report(slot, position, "the condition gives it no value",
                 "every alternative of the condition must bind it");
        });
      }
    }
  }

 private:
  static void define(std::vector<Test>& tests, std::vector<bool>& bound,
                     std::vector<Slot>& computed) {
    for (bool progress = true; progress;) {
      progress = false;
      for (Test& test : tests) {
        if (test.defines) continue;
        test.defines = definable(test, bound);
        if (!test.defines) continue;
        bound[computed.emplace_back(test.arguments[*test.defines].slot)] = true;
        progress = true;
      }
    }
  }

  /// A variable that only a pattern over the data can bind is equated with a placeholder. Whatever
  /// is computed from it is then deferred, as if it were a cell.
  void leave_to_the_data(std::vector<Test>& tests, std::vector<bool>& bound,
                         std::vector<Slot>& computed) const {
    std::vector<Test> added;
    for (const Test& test : tests) {
      if (!matches_data(test)) continue;
      for (const Operand& argument : test.arguments) {
        if (argument.function != nullptr || bound[argument.slot]) continue;
        const Slot placeholder = scope_->placeholder(argument.slot);
        bound.resize(scope_->rule().slots.size());
        bound[placeholder] = bound[computed.emplace_back(argument.slot)] = true;
        added.push_back({.arguments = {argument, {.slot = placeholder}},
                         .defines = 0,
                         .position = test.position,
                         .is_made_up = true});
      }
    }
    const std::size_t known = computed.size();
    if (!added.empty()) define(tests, bound, computed);
    // A function with no value makes a condition false, and is no error.
    for (const Slot slot : std::span(computed).subspan(known))
      added.push_back({.predicate = scope_->symbols().library().find(ns::rm("hasValue")),
                       .arguments = {{.slot = slot}},
                       .position = added.front().position,
                       .is_made_up = true});
    std::ranges::move(added, std::back_inserter(tests));
  }

  /// A computed value may be deferred. Comparing it with each fact, rather than looking it up,
  /// makes a negated pattern a filter on rows, as a plain pattern is.
  void compare_computed_values(Conjunction& conjunction, const std::vector<Slot>& computed) {
    for (Pattern& pattern : conjunction.patterns) {
      for (Slot& slot : pattern.slots) {
        if (std::ranges::count(computed, slot) == 0) continue;
        const Slot original = std::exchange(slot, scope_->fresh());
        conjunction.tests.push_back(
            {.arguments = {{.slot = original}, {.slot = slot}}, .position = pattern.position});
      }
    }
  }

  void report(Slot slot, const Position& position, std::string_view reason, std::string hint) {
    if (std::ranges::count(reported_, slot) != 0) return;
    reported_.push_back(slot);
    scope_->diagnostics().error(
        position, fmt::format("the variable {} is unbound: {}", scope_->name_of(slot), reason),
        "the rule is not safe; " + std::move(hint));
  }

  const std::vector<Slot>* declared_;
  bool defers_;
  RuleScope* scope_;
  std::vector<Slot> reported_;
};

}  // namespace

std::vector<bool> bind_variables(Conjunction& condition, const std::vector<Slot>& declared,
                                 bool defers, RuleScope& scope) {
  Binder binder(declared, defers, scope);
  std::vector<bool> bound = binder.bind(condition, scope.rule().is_constant, {}, false);
  binder.check_actions(bound);
  return bound;
}

}  // namespace rifd2rme
