// Take `t0 JOIN t1 ON t0.trail = t1.trail`, where both are one table. If `trail` is a key, the two
// are one row. If nothing but `trail` is read of `t0`, then `t1` can stand for it: each row matches
// itself, and any other match gives the same statements.
#include <algorithm>

#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"

namespace rifd2rme {
namespace {

/// The column, if the condition equates it with itself across the two aliases.
const ColumnRef* shared_column(const Expression& condition, std::size_t a, std::size_t b) {
  if (condition.equality() == nullptr) return nullptr;
  const ColumnRef* left = condition.arguments[0].column();
  const ColumnRef* right = condition.arguments[1].column();
  const bool is_shared = left != nullptr && right != nullptr && left->number == right->number &&
                         std::minmax(left->alias, right->alias) == std::minmax(a, b);
  return is_shared ? left : nullptr;
}

/// Whether nothing is read of the alias but columns that have the very same values in the other.
bool gives_only(const Key& shared, std::size_t alias, OpenConstruct& open) {
  bool is_so = true;
  open.for_each_use([&](const Expression& use) {
    for_each_column(use, [&](const ColumnRef& column) {
      if (column.alias == alias)
        is_so = is_so && std::ranges::count(shared, column.number) != 0 &&
                are_equal_only_if_identical(column.description(), column.description());
    });
  });
  return is_so;
}

bool try_to_unify(OpenConstruct& open, std::size_t earlier, std::size_t later) {
  std::vector<JoinStep>& steps = open.chain.steps;
  const AliasedTable kept = steps[earlier].table();
  if (kept.table != steps[later].table().table || !steps[earlier].is(Join::Kind::inner) ||
      !steps[later].is(Join::Kind::inner))
    return false;
  Key shared;
  Key as_key;
  Expressions other_conditions;
  for (const Expression& condition : steps[later].join.conditions) {
    const ColumnRef* column = shared_column(condition, earlier, later);
    if (column == nullptr) other_conditions.push_back(condition);
    if (column != nullptr) shared.push_back(column->number);
    if (column != nullptr && compare_as_keys(column->description(), column->description()))
      as_key.push_back(column->number);
  }
  if (shared.empty() || (!kept.table->is_unique(as_key) && !gives_only(shared, earlier, open) &&
                         !gives_only(shared, later, open)))
    return false;

  steps.erase(steps.begin() + static_cast<std::ptrdiff_t>(later));
  const Renaming unified = [&](std::size_t alias) { return alias == later ? earlier : alias; };
  open.rename(unified);
  for (Expression& condition : other_conditions) {
    rename_aliases(condition, unified);
    open.chain.require(std::move(condition));
  }
  // NULL is not equal to itself.
  for (const std::size_t column : shared) {
    for (Statement& statement : open.statements())
      statement.require({Operator::has_value, {kept.column(column)}});
  }
  open.note("remove-self-joins: " + kept.table->describe() + " is not joined to itself");
  return true;
}

bool try_to_leave_out(OpenConstruct& open, std::size_t number) {
  if (!open.chain.steps[number].is(Join::Kind::left)) return false;
  bool is_read = false;
  open.for_each_use_outside(number, [&](const Expression& use) {
    is_read = is_read || aliases_of(use).contains(number);
  });
  if (!is_read)
    open.chain.steps.erase(open.chain.steps.begin() + static_cast<std::ptrdiff_t>(number));
  return !is_read;
}

bool try_to_remove_one(OpenConstruct& open) {
  for (std::size_t later = open.chain.steps.size(); later-- > 1;) {
    if (try_to_leave_out(open, later)) return true;
    for (std::size_t earlier = 0; earlier < later; ++earlier) {
      if (try_to_unify(open, earlier, later)) return true;
    }
  }
  return false;
}

}  // namespace

void remove_self_joins(Construct& construct) {
  for (OpenConstruct open(construct); try_to_remove_one(open);) open.renumber();
}

}  // namespace rifd2rme
