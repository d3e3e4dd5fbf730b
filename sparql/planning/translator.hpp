// Translates SPARQL's expressions into SQL for one branch, where that gives SPARQL's answer.
//
// An expression is true, false or an error, and SQL's NULL does not spread as errors do. So each is
// asked for apart: `holds(e, true)` is a condition for the rows where `e` is true, and
// `holds(e, false)` for those where it is false. The expressions have terms in place of variables.
#pragma once

#include "sparql/planning/sql_values.hpp"

namespace rifd2rme::sparql {

/// How a term is held against a constant.
enum class Likeness : std::uint8_t { same_term, same_value, equal };

class Translator {
 public:
  /// What `branch` requires of its rows is not asked again.
  Translator(Planning& planning, const Branch& branch) : planning_(&planning), branch_(&branch) {}

  // In conditions.cpp.

  Narrowing holds(const Expression& expression, bool truth);
  Narrowing is_defined(const Expression& expression);

  // In comparisons.cpp.

  Narrowing is_one_of(const Expression& expression, std::span<const Value> constants,
                      Likeness likeness);
  Narrowing are_same(const Expression& a, const Expression& b);

  // In computed_values.cpp.

  /// Nothing if SQL cannot even tell its type.
  std::optional<SqlValues> values_of(const Expression& expression);

  /// What the conditions so far have asked for.
  Narrowness narrowness = Narrowness::none;

 private:
  [[nodiscard]] Expression unless_required(Expression condition) const;
  Narrowing effective_truth(const Expression& expression, bool truth);
  Narrowing finds_text(const Expression& call, bool truth);
  Narrowing matches_pattern(const Expression& call, bool truth);

  Narrowing are_equal(const Expression& call, bool truth);
  Narrowing are_in_order(const Expression& call, bool truth);
  Narrowing has_value_of_one(const SqlValue& own, std::span<const Value> constants,
                             Likeness likeness);
  Narrowing have_one_value(const SqlValue& a, const SqlValue& b);
  Narrowing compared(const SqlValue& a, std::string_view sign, const SqlValue& b);
  void note_types(const Expression& call, const SqlValues& some, const SqlValues& others);
  void note_look_up(const Expression& term);

  std::optional<SqlValues> values_of_call(const Expression& call);
  std::optional<SqlValues> chosen_values(const Expression& call);
  std::optional<SqlValues> arithmetic_values(const Expression& call);
  std::optional<SqlValues> function_values(const Expression& call, const SqlValue& operand);

  Planning* planning_;
  const Branch* branch_;
};

/// Gives SQL what it can decide of the test, and leaves the rest to be tested in memory.
void add_test(Branch& branch, const Expression& test, Planning& planning);

}  // namespace rifd2rme::sparql
