// The variables and constants of one rule while it is compiled.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "engine/compiler/symbols.hpp"

namespace rifd2rme {

/// Gives out the slots of a rule, and turns its terms into operands.
class RuleScope {
 public:
  RuleScope(RuleSource& rule, Symbols& symbols, TermTable& terms, Diagnostics& diagnostics)
      : rule_(&rule), symbols_(&symbols), terms_(&terms), diagnostics_(&diagnostics) {}

  /// Brings a variable into scope, over any earlier one of its name.
  Slot declare(const syntax::Term& variable);
  /// Takes the last `count` declarations out of scope.
  void leave(std::size_t count);
  /// A variable with no name.
  Slot fresh();
  /// A constant that stands for the variable until the data gives it a value.
  Slot placeholder(Slot variable);
  Operand operand(const syntax::Term& term);
  std::vector<Operand> operands(std::span<const syntax::Term> terms);

  [[nodiscard]] const std::string& name_of(Slot slot) const { return rule_->variable_names[slot]; }
  [[nodiscard]] const RuleSource& rule() const { return *rule_; }
  [[nodiscard]] Symbols& symbols() const { return *symbols_; }
  [[nodiscard]] Diagnostics& diagnostics() const { return *diagnostics_; }

 private:
  Slot constant(Value value);
  Slot variable(const syntax::Term& term);

  RuleSource* rule_;
  Symbols* symbols_;
  TermTable* terms_;
  Diagnostics* diagnostics_;
  std::vector<Slot> visible_;
  std::set<std::string> left_;
  std::map<std::uint32_t, Slot> constants_;
};

}  // namespace rifd2rme
