#include "sparql/planning/joins.hpp"

#include <algorithm>
#include <ranges>

#include "sparql/functions/functions.hpp"
#include "sparql/planning/basic_patterns.hpp"
#include "sparql/planning/branch_joins.hpp"
#include "sparql/planning/derived_tables.hpp"
#include "sparql/planning/selections.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

bool has_no_solution(const Pattern& pattern) {
  return pattern.as<op::Union>() != nullptr && pattern.inputs.empty();
}

std::optional<Pattern> join_in_sql(const Pattern& left, const Pattern& right, Planning& planning) {
  if (!is_all_sql(left) || !is_all_sql(right)) return std::nullopt;
  const Branches some = branches_of(left);
  const Branches others = branches_of(right);
  Branches all;
  std::map<const Branch*, std::size_t> copies;
  for (const Branch& one : some) {
    for (const Branch& other : others) {
      planning.budget->spend();
      if (!may_be_compatible(one.bindings, other.bindings)) continue;
      std::optional<Branch> both = inner_join(one, other, planning);
      if (!both || all.size() >= std::max({max_branches, some.size(), others.size()}))
        return std::nullopt;
      if (both->is_empty()) continue;
      if (is_too_dear_to_copy(one, ++copies[&one]) || is_too_dear_to_copy(other, ++copies[&other]))
        return std::nullopt;
      all.push_back(std::move(*both));
    }
  }
  return pattern_of(std::move(all));
}

/// A test that says what a join with the table does, if its rows are complete and all differ.
std::optional<Expression> as_test(const op::Values& table) {
  constexpr std::size_t max_rows = 50;
  constexpr std::size_t max_terms = 10'000;
  const std::set<std::vector<Result>> rows(table.rows.begin(), table.rows.end());
  const bool is_one_column = table.variables.size() == 1;
  if (rows.size() != table.rows.size() || rows.size() > (is_one_column ? max_terms : max_rows) ||
      certain_in({table}).size() != table.variables.size())
    return std::nullopt;
  Expression test =
      is_one_column ? call_of("ONE OF", variable_named(table.variables.front())) : call_of("||");
  for (const std::vector<Result>& row : rows) {
    Expression is_row = call_of("&&");
    for (std::size_t i = 0; i < row.size(); ++i)
      is_row.arguments.push_back(
          call_of("SAMETERM", variable_named(table.variables[i]), Expression::of(row[i].value())));
    test.arguments.push_back(is_one_column ? Expression::of(row.front().value())
                                           : std::move(is_row));
  }
  return test;
}

/// A branch with no tables for each row of a short table.
std::optional<Pattern> as_branches(const op::Values& table, std::size_t max_rows) {
  if (table.rows.size() > max_rows) return std::nullopt;
  Branches branches(table.rows.size());
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    for (std::size_t i = 0; i < table.variables.size(); ++i) {
      if (const Result& term = table.rows[row][i])
        branches[row].bindings[table.variables[i]] = {Expression::of(*term)};
    }
  }
  return pattern_of(std::move(branches));
}

/// Has each table of VALUES narrow the parts that bind its variables.
void apply_values(std::vector<Pattern>& parts, Planning& planning) {
  constexpr std::size_t max_rows_as_branches = 8;
  for (std::size_t number = parts.size(); number-- > 0;) {
    const auto* table = parts[number].as<op::Values>();
    if (table == nullptr) continue;
    const std::optional<Expression> test = as_test(*table);
    bool is_applied = false;
    for (Pattern& other : test ? std::span(parts) : std::span<Pattern>()) {
      if (other.as<op::Values>() != nullptr ||
          !includes(certain_in(other), scope_of(parts[number])))
        continue;
      other = select(std::move(other), *test, planning);
      is_applied = true;
    }
    if (is_applied) {
      parts.erase(parts.begin() + static_cast<std::ptrdiff_t>(number));
    } else if (std::optional<Pattern> branches = as_branches(*table, max_rows_as_branches)) {
      parts[number] = std::move(*branches);
    }
  }
}

/// Joins the first two that SQL can, if they share a variable or `even_unrelated`.
bool join_two(std::vector<Pattern>& parts, bool even_unrelated, Planning& planning) {
  for (auto one = parts.begin(); one != parts.end(); ++one) {
    const Variables own = scope_of(*one);
    for (auto other = std::next(one); other != parts.end(); ++other) {
      if (common(own, scope_of(*other)).empty() != even_unrelated) continue;
      std::optional<Pattern> both = join_in_sql(*one, *other, planning);
      if (!both) continue;
      *one = std::move(*both);
      parts.erase(other);
      return true;
    }
  }
  return false;
}

Narrowness narrowness_of(const Pattern& pattern) {
  if (const auto* rows = pattern.as<op::Rows>())
    return rows->branch->rows.steps.empty() ? Narrowness::by_index : rows->branch->narrowness;
  if (const auto* held = pattern.as<op::Held>())
    return held->quad[Statement::subject].constant ? Narrowness::by_index : Narrowness::none;
  if (pattern.inputs.empty() || pattern.as<op::Slice>() != nullptr) return Narrowness::by_index;
  if (pattern.as<op::Union>() == nullptr) return narrowness_of(pattern.inputs.front());
  return std::ranges::min(pattern.inputs | std::views::transform(narrowness_of));
}

/// The narrowest comes first, and its solutions are looked up in the next.
Pattern join_in_memory(std::vector<Pattern> parts) {
  std::optional<Pattern> whole;
  while (!parts.empty()) {
    const Variables bound = whole ? scope_of(*whole) : Variables();
    const auto next = std::ranges::max_element(parts, {}, [&](const Pattern& part) {
      return std::tuple(part.as<op::Outer>() != nullptr, !common(bound, scope_of(part)).empty(),
                        narrowness_of(part));
    });
    whole = whole ? pattern_of(op::Join{}, std::move(*whole), std::move(*next)) : std::move(*next);
    parts.erase(next);
  }
  return whole ? std::move(*whole) : pattern_of(Branches(1));
}

std::optional<Branch> join_branch(const op::Join& join, Branch left, Branches right,
                                  Planning& planning) {
  using Kind = op::Join::Kind;
  std::erase_if(right, [&](const Branch& other) {
    const bool shares = std::ranges::any_of(
        other.bindings, [&](const auto& entry) { return left.bindings.contains(entry.first); });
    return !may_be_compatible(left.bindings, other.bindings) ||
           (join.kind == Kind::minus && !shares);
  });
  if (join.kind == Kind::anti || join.kind == Kind::minus) {
    std::optional<Branch> rest = std::move(left);
    for (Branch& other : right)
      rest = rest ? semi_join(std::move(*rest), std::move(other), join.tests, Join::Kind::anti,
                              planning)
                  : std::nullopt;
    return rest;
  }
  if (right.empty()) {
    if (join.kind == Kind::semi) left.require(Expression{Operator::any});
    if (join.kind == Kind::mark) left.bindings[join.mark] = {Expression::of(Value::boolean(false))};
    return left;
  }
  right = with_like_ones_united(std::move(right), planning);
  if (right.size() > 1) return std::nullopt;
  if (join.kind == Kind::left)
    return left_join(std::move(left), std::move(right.front()), join.tests, planning);
  if (join.kind == Kind::semi)
    return semi_join(std::move(left), std::move(right.front()), join.tests, Join::Kind::semi,
                     planning);
  return mark_join(std::move(left), std::move(right.front()), join.tests, join.mark, planning);
}

}  // namespace

Pattern join_all(std::vector<Pattern> parts, Planning& planning) {
  if (parts.size() == 1 && parts.front().as<op::Values>() != nullptr)
    return as_branches(*parts.front().as<op::Values>(), 1).value_or(parts.front());
  apply_values(parts, planning);
  while (join_two(parts, false, planning)) continue;
  // A product is for SQL only if nothing else joins the two.
  while (std::ranges::all_of(parts, is_all_sql) && parts.size() == 2 &&
         join_two(parts, true, planning))
    continue;
  return std::ranges::any_of(parts, has_no_solution) ? union_of({})
                                                     : join_in_memory(std::move(parts));
}

Pattern join_sides(op::Join join, Pattern left, Pattern right, Planning& planning) {
  // A test of the second side alone narrows it.
  const Variables outer = scope_of(left);
  std::erase_if(join.tests, [&](const Expression& test) {
    if (!includes(certain_in(right), common(variables_of(test), outer)) || !is_deterministic(test))
      return false;
    right = select(std::move(right), test, planning);
    return true;
  });
  for (Expression& test : join.tests) test = folded(std::move(test), planning);
  if (has_no_solution(left)) return left;

  std::vector<Pattern> done;
  std::vector<Pattern> rest;
  const std::optional<Branches> others =
      is_all_sql(right) && std::ranges::all_of(join.tests, is_deterministic)
          ? std::optional(branches_of(right))
          : std::nullopt;
  if (left.as<op::Union>() == nullptr) left = pattern_of(op::Union{}, std::move(left));
  for (Pattern& part : left.inputs) {
    std::optional<Branch> both =
        others && is_all_sql(part)
            ? join_branch(join, *part.as<op::Rows>()->branch, *others, planning)
            : std::nullopt;
    (both ? done : rest).push_back(both ? pattern_of(Branches{std::move(*both)}) : std::move(part));
  }
  if (!rest.empty())
    done.push_back(pattern_of(std::move(join), union_of(std::move(rest)), std::move(right)));
  return union_of(std::move(done));
}

}  // namespace rifd2rme::sparql
