#include "sparql/planning/branch_joins.hpp"

#include <algorithm>

#include "algebra/properties.hpp"
#include "sparql/functions/functions.hpp"
#include "sparql/planning/derived_tables.hpp"
#include "sparql/planning/entailment.hpp"
#include "sparql/planning/repeats.hpp"
#include "sparql/planning/term_identity.hpp"
#include "sparql/planning/translator.hpp"

namespace rifd2rme::sparql {
namespace {

/// MariaDB joins at most 61 tables, and SQLite 64.
constexpr std::size_t max_tables = 56;

/// Adds to `right` the conditions under which it matches `left`. False if SQL has none.
bool add_ties(const Branch& left, Branch& right, const Expressions& tests, Planning& planning) {
  Translator translator(planning, left);
  std::vector<Narrowing> parts;
  for (const auto& [variable, own] : right.bindings) {
    const auto known = left.bindings.find(variable);
    if (known == left.bindings.end()) continue;
    if (!own.is_certain || !known->second.is_certain) return false;
    const Expression& other = known->second.term;
    parts.push_back(translator.are_same(other, own.term));
    if (other.is_constant() &&
        revealed_cells(own.term, planning).size() == cells_of(own.term).size())
      std::ranges::move(cells_of(own.term), std::back_inserter(right.fixed));
  }
  Branch both;
  both.bindings = left.bindings;
  both.bindings.insert(right.bindings.begin(), right.bindings.end());
  for (const Expression& test : tests)
    parts.push_back(translator.holds(both.with_terms(test), true));
  const Narrowing whole = all_hold(std::move(parts));
  right.require(whole.condition);
  right.narrowness = std::max(right.narrowness, translator.narrowness);
  return whole.is_exact;
}

/// The conditions of `right` that the rows of `left` do not meet anyway.
Expression open_conditions(const Branch& left, const Branch& right) {
  const Entailment known(left.rows);
  Expressions open = right.rows.filter;
  std::erase_if(open, [&](const Expression& condition) { return known.holds(condition); });
  return all_hold(std::move(open));
}

/// Binds the variables that only `right` has, where `presence` holds.
void bind_where(const Expression& presence, Bindings right, Branch& left) {
  for (auto& [variable, binding] : right) {
    // A term has no value where one of its cells is NULL.
    Expressions conditions = conjuncts_of(presence);
    const bool is_plain = template_of(binding.term) != nullptr || is_stored(binding.term);
    for (const Expression& cell : is_plain ? cells_of(binding.term) : Expressions())
      std::erase(conditions, is_not_null(cell));
    left.bindings.try_emplace(
        variable, Binding{only_where(all_hold(std::move(conditions)), std::move(binding.term)),
                          binding.is_certain && is_always(presence)});
  }
}

/// A column of the step's table that is NULL only where a left join has found no row.
std::optional<Expression> witness_of(const JoinStep& step, const Bindings& bindings) {
  const AliasedTable table = step.table();
  const auto is_never_null = [&](const Expression& column) {
    return column.description().not_null ||
           std::ranges::any_of(step.join.conditions, [&](const Expression& condition) {
             return condition == is_not_null(column) ||
                    (condition.equality() != nullptr &&
                     std::ranges::count(condition.arguments, column) != 0);
           });
  };
  Expressions candidates;
  for (const auto& [variable, binding] : bindings)
    std::ranges::move(cells_of(binding.term), std::back_inserter(candidates));
  for (std::size_t number = 0; number < table.table->columns.size(); ++number)
    candidates.push_back(table.column(number));
  const auto found = std::ranges::find_if(candidates, [&](const Expression& cell) {
    return cell.column() != nullptr && cell.column()->alias == table.alias && is_never_null(cell);
  });
  return found == candidates.end() ? std::nullopt : std::optional(*found);
}

/// Takes from `conditions` those whose tables are all among `aliases`.
Expressions take_complete(Expressions& conditions, const Aliases& aliases) {
  Expressions complete;
  for (Expression& condition : std::exchange(conditions, {}))
    (std::ranges::includes(aliases, aliases_of(condition)) ? complete : conditions)
        .push_back(std::move(condition));
  return complete;
}

/// Left joins table by table. That is right if there is one, or each has at most one match.
std::optional<Branch> left_join_each(Branch left, Branch right) {
  Aliases joined;
  for (const JoinStep& step : left.rows.steps) joined.insert(step.table().alias);
  Expressions conditions = conjuncts_of(open_conditions(left, right));
  std::vector<JoinStep> needed;
  std::vector<JoinStep> optional;
  for (JoinStep& step : right.rows.steps) {
    if (step.only_tests()) return std::nullopt;
    (step.is_optional() ? optional : needed).push_back(std::move(step));
  }

  Expressions presence;
  const bool is_alone = needed.size() == 1;
  while (!needed.empty()) {
    const auto joins_next = [&](JoinStep step) {
      Aliases with = joined;
      with.insert(step.table().alias);
      Expressions all = conditions;
      step.join.conditions = take_complete(all, with);
      return is_alone || is_to_one(step);
    };
    const auto next = std::ranges::find_if(needed, joins_next);
    if (next == needed.end()) return std::nullopt;
    joined.insert(next->table().alias);
    next->join = {Join::Kind::left, take_complete(conditions, joined)};
    const std::optional<Expression> witness = witness_of(*next, right.bindings);
    if (!witness) return std::nullopt;
    presence.push_back(is_not_null(*witness));
    left.rows.steps.push_back(std::move(*next));
    needed.erase(next);
  }
  std::ranges::move(take_complete(conditions, joined), std::back_inserter(presence));
  if (!conditions.empty()) return std::nullopt;
  for (JoinStep& step : optional) {
    step.join.conditions.insert(step.join.conditions.end(), presence.begin(), presence.end());
    left.rows.steps.push_back(std::move(step));
  }
  bind_where(all_hold(std::move(presence)), std::move(right.bindings), left);
  return left;
}

bool has_index_for(const Expression& tie, const Aliases& own) {
  return tie.equality() != nullptr &&
         std::ranges::any_of(tie.arguments, [&](const Expression& side) {
           const ColumnRef* column = side.column();
           return column != nullptr && own.contains(column->alias) &&
                  std::ranges::count(column->table->indexed_columns, column->number) != 0;
         });
}

}  // namespace

bool may_be_compatible(const Bindings& some, const Bindings& others) {
  return std::ranges::all_of(others, [&](const auto& entry) {
    const auto known = some.find(entry.first);
    return known == some.end() || !known->second.is_certain || !entry.second.is_certain ||
           may_be_same(known->second.term, entry.second.term);
  });
}

bool is_too_dear_to_copy(const Branch& branch, std::size_t copies) {
  constexpr std::size_t max_copies = 6;
  if (copies <= max_copies || branch.narrowness == Narrowness::by_index) return false;
  bool has_union = false;
  for (const JoinStep& step : branch.rows.steps)
    for_each_node(step.source, [&](const Node& node) {
      has_union = has_union || (node.as<Union>() != nullptr && node.inputs.size() > 1);
    });
  return has_union;
}

std::optional<Branch> inner_join(Branch left, Branch right, Planning& planning) {
  left = closed(std::move(left), planning);
  right = closed(std::move(right), planning);
  if (!add_ties(left, right, {}, planning)) return std::nullopt;
  std::ranges::move(right.rows.steps, std::back_inserter(left.rows.steps));
  left.require(all_hold(std::move(right.rows.filter)));
  for (const Expression& test : right.tests) add_once(left.tests, test);
  for (const Expression& cell : right.fixed) add_once(left.fixed, cell);
  for (auto& [variable, binding] : right.bindings) {
    const auto [known, is_new] = left.bindings.try_emplace(variable, binding);
    if (is_new || !binding.term.is_constant()) continue;
    // What is known of the row by its term is known still.
    std::ranges::move(revealed_cells(known->second.term, planning), std::back_inserter(left.fixed));
    known->second = std::move(binding);
  }
  left.narrowness = std::max(left.narrowness, right.narrowness);
  merge_keyed_tables(left);
  return left.rows.steps.size() <= max_tables ? std::optional(std::move(left)) : std::nullopt;
}

std::optional<Branch> left_join(Branch left, Branch right, const Expressions& tests,
                                Planning& planning) {
  if (!right.is_exact() || !planning.values->abilities.has_subqueries) return std::nullopt;
  left = closed(std::move(left), planning);
  right = closed(std::move(right), planning);
  Branch tied = right;
  if (!add_ties(left, tied, tests, planning)) return std::nullopt;
  if (tied.is_empty()) return left;
  merge_keyed_tables(tied, left.rows);
  if (!tied.rows.steps.empty()) give_a_table(left, planning);
  if (left.rows.steps.size() + tied.rows.steps.size() > max_tables) return std::nullopt;
  if (std::optional<Branch> whole = left_join_each(left, std::move(tied))) return whole;

  // SQLite would compute all of the subquery for the few rows that want it.
  if (!planning.values->abilities.plans_subqueries && left.narrowness == Narrowness::by_index)
    return std::nullopt;
  right = as_subquery(std::move(right), planning, true);
  if (!add_ties(left, right, tests, planning)) return std::nullopt;
  JoinStep step = std::move(right.rows.steps.front());
  step.join = {Join::Kind::left, std::move(right.rows.filter)};
  const Expression witness =
      witness_of(step, right.bindings)
          .value_or(step.table().column(step.table().table->columns.size() - 1));
  left.rows.steps.push_back(std::move(step));
  bind_where(is_not_null(witness), std::move(right.bindings), left);
  return left;
}

std::optional<Branch> semi_join(Branch left, Branch right, const Expressions& tests,
                                Join::Kind kind, Planning& planning) {
  if (!right.is_exact() || !planning.values->abilities.has_subqueries) return std::nullopt;
  left = closed(std::move(left), planning);
  right = closed(std::move(right), planning);
  if (!add_ties(left, right, tests, planning)) return std::nullopt;
  const auto is_inner = [](const JoinStep& step) { return step.is(Join::Kind::inner); };
  if (std::ranges::all_of(right.rows.steps, is_inner)) merge_keyed_tables(right, left.rows);
  if (right.is_empty() || right.rows.steps.empty()) {
    const Expression has_match = open_conditions(left, right);
    left.require(kind == Join::Kind::semi ? has_match : denied(has_match));
    return left;
  }
  give_a_table(left, planning);
  right.rows.filter = conjuncts_of(open_conditions(left, right));
  add_semi_join(left, std::move(right), kind, planning);
  return left;
}

// It is a left join with the distinct values that the two are joined on.
std::optional<Branch> mark_join(Branch left, Branch right, const Expressions& tests, Variable mark,
                                Planning& planning) {
  std::erase_if(right.bindings,
                [&](const auto& entry) { return !left.bindings.contains(entry.first); });
  if (!tests.empty() || !right.is_exact()) return std::nullopt;
  right = closed(std::move(right), planning);
  if (!has_no_repeats(right, planning, false)) {
    std::optional<Branch> distinct = left.narrowness == Narrowness::by_index
                                         ? std::nullopt
                                         : with_distinct_cells(std::move(right), planning, true);
    if (!distinct || !has_no_repeats(*distinct, planning, false)) return std::nullopt;
    right = std::move(*distinct);
  }
  right.bindings[mark] = {Expression::of(Value::boolean(true))};
  std::optional<Branch> both = left_join(std::move(left), std::move(right), {}, planning);
  if (!both) return std::nullopt;
  const Expression found = both->with_terms(variable_named(mark));
  both->bindings[mark] = {call_of("BOUND", found)};
  return both;
}

// SQLite runs EXISTS for each row, which takes an index. It computes the set for IN once.
void add_semi_join(Branch& left, Branch right, Join::Kind kind, const Planning& planning) {
  Aliases own;
  for (const JoinStep& step : right.rows.steps) own.insert(step.table().alias);
  Expressions ties = std::move(right.rows.filter);
  right.rows.filter = take_complete(ties, own);

  const auto suits_a_set = [&](const Expression& tie) {
    if (!is_identity(tie) || own.contains(tie.arguments[0].column()->alias) ==
                                 own.contains(tie.arguments[1].column()->alias))
      return false;
    return planning.values->form_equality(tie.arguments[0].description(),
                                          tie.arguments[1].description()) == FormEquality::exact;
  };
  const bool is_by_set =
      !planning.values->abilities.plans_subqueries && !ties.empty() &&
      std::ranges::all_of(ties, suits_a_set) &&
      std::ranges::none_of(ties, [&](const Expression& tie) { return has_index_for(tie, own); });
  left.rows.steps.push_back({{.kind = kind,
                              .conditions = std::move(ties),
                              .method = is_by_set ? Join::Method::any : Join::Method::row_by_row},
                             right.tree()});
}

}  // namespace rifd2rme::sparql
