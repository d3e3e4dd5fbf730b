#include "engine/compiler/rule_scope.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace rifd2rme {

Slot RuleScope::fresh() {
  rule_->slots.emplace_back();
  rule_->is_constant.push_back(false);
  rule_->variable_names.emplace_back();
  return static_cast<Slot>(rule_->variable_names.size() - 1);
}

Slot RuleScope::declare(const syntax::Term& variable) {
  constexpr std::size_t max_variables = 2000;
  if (visible_.size() >= max_variables)
    throw Error(variable.node.position,
                fmt::format("this rule has more than {} variables", max_variables));
  const Slot slot = fresh();
  rule_->variable_names[slot] = '?' + variable.value.text();
  visible_.push_back(slot);
  return slot;
}

void RuleScope::leave(std::size_t count) {
  for (; count > 0; --count) {
    left_.insert(rule_->variable_names[visible_.back()]);
    visible_.pop_back();
  }
}

Slot RuleScope::constant(Value value) {
  const Term term = terms_->intern(std::move(value));
  const auto [entry, is_new] = constants_.try_emplace(term.entry);
  if (is_new) {
    entry->second = fresh();
    rule_->slots.back() = term;
    rule_->is_constant.back() = true;
  }
  return entry->second;
}

// Two variables of one rule may have one name.
Slot RuleScope::placeholder(Slot variable) {
  const std::vector<std::string>& names = rule_->variable_names;
  const auto namesakes = std::ranges::count(std::span(names).first(variable), names[variable]);
  return constant(
      Value::variable(names[variable] + std::string(static_cast<std::size_t>(namesakes), '\'')));
}

Slot RuleScope::variable(const syntax::Term& term) {
  const std::string name = '?' + term.value.text();
  for (std::size_t i = visible_.size(); i > 0; --i) {
    if (rule_->variable_names[visible_[i - 1]] == name) return visible_[i - 1];
  }

  if (left_.contains(name)) {
    diagnostics_->error(
        term.node.position,
        fmt::format("the variable {} is unbound here: it is declared only inside Exists", name),
        fmt::format("declare {} in the rule's Forall instead", name));
  } else {
    std::vector<std::string> declared;
    declared.reserve(visible_.size());
    for (const Slot slot : visible_) declared.push_back(rule_->variable_names[slot]);
    // One letter is always one edit away from another.
    const std::string hint = name.size() > 2 ? suggest(name, declared) : "";
    diagnostics_->error(term.node.position,
                        fmt::format("the variable {} is unbound: it is not declared", name),
                        hint.empty() ? fmt::format("declare {} in Forall or Exists", name) : hint);
  }
  diagnostics_->stop_on_too_many_errors();
  // As a constant, it causes no further errors.
  const Slot slot = fresh();
  rule_->variable_names[slot] = name;
  rule_->is_constant.back() = true;
  visible_.insert(visible_.begin(), slot);
  return slot;
}

Operand RuleScope::operand(const syntax::Term& term) {
  Operand result{.position = term.node.position};
  switch (term.kind) {
    case syntax::Term::Kind::variable: result.slot = variable(term); break;
    case syntax::Term::Kind::constant:
      symbols_->individual(term);
      if (term.value.is_string()) rule_->strings.emplace_back(term.value.text(), result.position);
      result.slot = constant(term.value);
      break;
    case syntax::Term::Kind::external:
      result.function = symbols_->builtin(term.terms, Builtin::Role::function);
      result.arguments = operands(std::span(term.terms).subspan(1));
      // After an error, any function will do for the checks that follow.
      if (result.function == nullptr)
        result.function = symbols_->library().find(ns::func("make-list"));
      break;
    case syntax::Term::Kind::list: {
      std::vector<Operand> items = operands(term.terms);
      std::vector<Value> values;
      for (const Operand& item : items) {
        if (item.function == nullptr && rule_->is_constant[item.slot] &&
            rule_->variable_names[item.slot].empty()) {
          values.push_back((*terms_)[rule_->slots[item.slot]]);
        }
      }
      if (values.size() == items.size()) {
        result.slot = constant(Value::list(std::move(values)));
      } else {
        result.function = symbols_->library().find(ns::func("make-list"));
        result.arguments = std::move(items);
      }
    }
  }
  return result;
}

std::vector<Operand> RuleScope::operands(std::span<const syntax::Term> terms) {
  std::vector<Operand> result;
  result.reserve(terms.size());
  for (const syntax::Term& term : terms) result.push_back(operand(term));
  return result;
}

}  // namespace rifd2rme
