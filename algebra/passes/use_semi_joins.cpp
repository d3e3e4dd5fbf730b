#include <algorithm>

#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"

namespace rifd2rme {
namespace {

/// Whether `IN` means what the join's conditions do, and is as quick.
bool suits_a_semi_join(const JoinStep& step, const std::vector<JoinKey>& keys,
                       const Dialect& dialect) {
  const auto is_own = [&](const Expression& condition) {
    return aliases_of(condition) == Aliases{step.table().alias};
  };
  const auto is_plain = [&](const JoinKey& key) {
    const Column& own = key.own.description();
    return key.other.column() != nullptr && compare_as_keys(own, key.other.description()) &&
           own.collation == key.other.description().collation &&
           !dialect.join_aid(key.other.description(), own, true).materialises;
  };
  return !keys.empty() && std::ranges::all_of(keys, is_plain) &&
         keys.size() +
                 static_cast<std::size_t>(std::ranges::count_if(step.join.conditions, is_own)) ==
             step.join.conditions.size();
}

/// Reads the earlier side's columns in place of the joined ones. False where that will not do.
bool read_earlier_side(Expression& expression, const std::vector<JoinKey>& keys,
                       bool only_presence = false) {
  const std::size_t alias = keys.front().own.alias;
  if (const ColumnRef* column = expression.column(); column != nullptr && column->alias == alias) {
    const auto key = std::ranges::find(keys, *column, &JoinKey::own);
    if (key == keys.end() ||
        (!only_presence &&
         !are_equal_only_if_identical(column->description(), key->other.description())))
      return false;
    expression = key->other;
    return true;
  }
  if (expression.is_cell()) return !aliases_of(expression).contains(alias);
  return std::ranges::all_of(expression.arguments, [&](Expression& argument) {
    return read_earlier_side(argument, keys, expression.is(Operator::has_value));
  });
}

}  // namespace

void use_semi_joins(Construct& construct, const Dialect& dialect) {
  OpenConstruct open(construct);
  for (std::size_t number = open.chain.steps.size(); number-- > 1;) {
    JoinStep& step = open.chain.steps[number];
    const std::vector<JoinKey> keys = join_keys_of(step);
    if (!step.is(Join::Kind::inner) || is_to_one(step) || !suits_a_semi_join(step, keys, dialect))
      continue;
    bool is_possible = true;
    open.for_each_use_outside(
        number, [&](Expression use) { is_possible = is_possible && read_earlier_side(use, keys); });
    if (!is_possible) continue;
    open.for_each_use_outside(number, [&](Expression& use) { read_earlier_side(use, keys); });
    step.join.kind = Join::Kind::semi;
    open.note("use-semi-joins: " + step.table().table->describe() + " is only asked for a match");
  }
}

}  // namespace rifd2rme
