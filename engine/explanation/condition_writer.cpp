#include "engine/explanation/condition_writer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme {

bool ConditionWriter::is_made_up(const Test& test) const {
  const RuleSource& source = *rule_->source;
  if (test.is_made_up) return true;
  return test.predicate == nullptr && std::ranges::any_of(test.arguments, [&](const Operand& side) {
           return side.function == nullptr && !source.is_constant[side.slot] &&
                  source.variable_names[side.slot].empty();
         });
}

const Operand* ConditionWriter::stood_for(Slot slot, const Conjunction& within) const {
  for (const Test& test : within.tests) {
    for (std::size_t side = 0; side < 2 && test.predicate == nullptr; ++side) {
      if (test.arguments[side].function == nullptr && test.arguments[side].slot == slot)
        return &test.arguments[1 - side];
    }
  }
  for (const Conjunction& denied : within.negations) {
    if (const Operand* found = stood_for(slot, denied)) return found;
  }
  return nullptr;
}

std::string ConditionWriter::write(Slot slot) const {
  if (bound_[slot]) return paper_notation((*terms_)[slots_[slot]]);
  const std::string& name = rule_->source->variable_names[slot];
  const Operand* original = name.empty() ? stood_for(slot, rule_->condition) : nullptr;
  return original != nullptr ? write(*original) : name;
}

std::string ConditionWriter::write(const Operand& operand) const {
  return operand.function == nullptr ? write(operand.slot)
                                     : write_call(*operand.function, operand.arguments);
}

std::string ConditionWriter::write_call(const Builtin& builtin,
                                        const std::vector<Operand>& arguments) const {
  std::vector<std::string> parts;
  parts.reserve(arguments.size());
  for (const Operand& argument : arguments) parts.push_back(write(argument));
  return fmt::format("{}({})", paper_name(builtin.iri), join(parts, " "));
}

std::string ConditionWriter::write(const Pattern& pattern) const {
  std::vector<std::string> parts;
  parts.reserve(pattern.slots.size());
  for (const Slot slot : pattern.slots) parts.push_back(write(slot));
  return paper_notation(program_->predicates[pattern.relation], std::move(parts));
}

std::string ConditionWriter::write(const Test& test) const {
  if (test.predicate != nullptr) return write_call(*test.predicate, test.arguments);
  // `?x = f(...)` says more than the same term on both sides.
  const auto side = [&](std::size_t number) {
    const Operand& operand = test.arguments[number];
    const bool is_named =
        test.defines == number && !rule_->source->variable_names[operand.slot].empty();
    return is_named ? rule_->source->variable_names[operand.slot] : write(operand);
  };
  return fmt::format("{} = {}", side(0), side(1));
}

std::string ConditionWriter::write_negation(const Conjunction& denied) const {
  std::vector<std::string> parts;
  parts.reserve(denied.patterns.size() + denied.tests.size() + denied.negations.size());
  for (const Pattern& pattern : denied.patterns) parts.push_back(write(pattern));
  for (const Test& test : denied.tests) {
    if (!is_made_up(test)) parts.push_back(write(test));
  }
  for (const Conjunction& inner : denied.negations) parts.push_back(write_negation(inner));
  return parts.size() == 1 ? fmt::format("Not({})", parts[0])
                           : fmt::format("Not(And({}))", join(parts, " "));
}

NamedValues ConditionWriter::bindings() const {
  NamedValues values;
  for (Slot slot = 0; slot < bound_.size(); ++slot) {
    const std::string& name = rule_->source->variable_names[slot];
    if (bound_[slot] && !name.empty() && write(slot) != name)
      values.emplace_back(name, write(slot));
  }
  return values;
}

std::vector<bool> bound_by_a_match(const Rule& rule) {
  std::vector<bool> bound = rule.source->is_constant;
  for (const Pattern& pattern : rule.condition.patterns) {
    for (const Slot slot : pattern.slots) bound[slot] = true;
  }
  for (const Test& test : rule.condition.tests) {
    if (test.defines) bound[test.arguments[*test.defines].slot] = true;
  }
  return bound;
}

}  // namespace rifd2rme
