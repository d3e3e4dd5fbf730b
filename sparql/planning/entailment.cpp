#include "sparql/planning/entailment.hpp"

#include <algorithm>
#include <ranges>

#include "algebra/properties.hpp"
#include "sparql/planning/sql_expressions.hpp"
#include "sparql/planning/term_identity.hpp"

namespace rifd2rme::sparql {
namespace {

bool is_plain_table(const JoinStep& step) {
  return step.is(Join::Kind::inner) && step.source.inputs.empty();
}

/// The same for `a = b` and `b = a`.
Expression in_one_direction(Expression condition) {
  auto* equality = std::get_if<SqlEquality>(&condition.head);
  if (equality == nullptr || equality->link != SqlEquality::Link::backward) return condition;
  equality->link = SqlEquality::Link::forward;
  std::swap(condition.arguments[0], condition.arguments[1]);
  return condition;
}

/// The cell that the condition only wants to have a value, or null.
const Expression* tested_for_null(const Expression& condition) {
  if (condition.equality() != nullptr)
    return condition.arguments[0] == condition.arguments[1] ? condition.arguments.data() : nullptr;
  const bool is_test = condition.arguments.size() == 1 && condition.arguments[0].is_cell() &&
                       condition == is_not_null(condition.arguments[0]);
  return is_test ? condition.arguments.data() : nullptr;
}

/// Whether the two aliases of a table have one value in the column, as its key compares them.
bool share_key_column(const ColumnRef& kept, const ColumnRef& gone, const JoinChain& rows,
                      const Entailment& known) {
  if (known.canonical(Expression::of(kept)) == known.canonical(Expression::of(gone))) return true;
  const auto partners_of = [&](const ColumnRef& column) {
    Expressions partners;
    for (const JoinKey& key :
         join_keys_of({{.conditions = rows.filter}, rows_of(*column.table, column.alias)})) {
      if (key.own == column && key.compares_as_key())
        partners.push_back(known.canonical(key.other));
    }
    return partners;
  };
  Expressions partners = partners_of(kept);
  partners.push_back(known.canonical(Expression::of(kept)));
  return std::ranges::any_of(partners_of(gone), [&](const Expression& one) {
    return std::ranges::count(partners, one) != 0;
  });
}

bool are_one_row(const AliasedTable& kept, const AliasedTable& gone, const JoinChain& rows,
                 const Entailment& known) {
  if (kept.table != gone.table) return false;
  const auto is_shared = [&](const Key& key) {
    return !key.empty() && std::ranges::all_of(key, [&](std::size_t number) {
      return share_key_column({kept.alias, kept.table, number}, {gone.alias, gone.table, number},
                              rows, known);
    });
  };
  return is_shared(kept.table->primary_key) || is_shared(kept.table->row_id) ||
         std::ranges::any_of(kept.table->unique_keys, is_shared);
}

void replace_table(Branch& branch, std::size_t number, std::size_t kept) {
  const std::size_t gone = branch.rows.steps[number].table().alias;
  branch.rows.steps.erase(branch.rows.steps.begin() + static_cast<std::ptrdiff_t>(number));
  branch.rename([&](std::size_t alias) { return alias == gone ? kept : alias; });
  for (const Expression& condition : std::exchange(branch.rows.filter, {})) {
    const Expression* cell = tested_for_null(condition);
    if (cell == nullptr) {
      branch.require(condition);
    } else if (condition.equality() == nullptr || !cell->description().not_null) {
      branch.require(is_not_null(*cell));
    }
  }
}

bool merge_one_keyed_table(Branch& branch, const JoinChain& context) {
  JoinChain all;
  for (const JoinChain* rows : {&context, &std::as_const(branch).rows}) {
    std::ranges::copy_if(rows->steps, std::back_inserter(all.steps), is_plain_table);
    all.filter.insert(all.filter.end(), rows->filter.begin(), rows->filter.end());
  }
  std::optional<Entailment> known;
  for (std::size_t number = 0; number < branch.rows.steps.size(); ++number) {
    const AliasedTable gone = branch.rows.steps[number].table();
    for (const JoinStep& earlier :
         is_plain_table(branch.rows.steps[number]) ? std::span(all.steps) : std::span<JoinStep>()) {
      if (earlier.table() == gone) break;
      if (earlier.table().table != gone.table ||
          !are_one_row(earlier.table(), gone, all, known ? *known : known.emplace(all)))
        continue;
      replace_table(branch, number, earlier.table().alias);
      return true;
    }
  }
  return false;
}

/// Whether the branch's conditions and outputs are the same with `kept` in the place of `gone`.
bool can_stand_for(std::size_t kept, std::size_t gone, Branch& branch, const Entailment& known) {
  const auto renamed = [&](Expression expression) {
    rename_aliases(expression, [&](std::size_t alias) { return alias == gone ? kept : alias; });
    return expression;
  };
  const auto reads_it = [&](const Expression& expression) {
    return aliases_of(expression).contains(gone);
  };
  bool can = std::ranges::none_of(branch.rows.steps, [&](const JoinStep& step) {
    return std::ranges::any_of(step.join.conditions, reads_it);
  });
  branch.for_each_output([&](const Expression& output) {
    can = can && (!reads_it(output) || known.canonical(renamed(output)) == known.canonical(output));
  });
  return can && std::ranges::all_of(branch.rows.filter, [&](const Expression& condition) {
           return !reads_it(condition) || known.holds(renamed(condition));
         });
}

bool drop_one_redundant_table(Branch& branch) {
  const std::vector<JoinStep>& steps = branch.rows.steps;
  const Entailment known(branch.rows);
  for (std::size_t gone = steps.size(); gone-- > 0;) {
    for (std::size_t kept = 0; kept < steps.size() && is_plain_table(steps[gone]); ++kept) {
      const bool would_start_with_left_join =
          gone == 0 && steps.size() > 1 && !steps[1].is(Join::Kind::inner);
      if (kept == gone || !is_plain_table(steps[kept]) ||
          steps[kept].table().table != steps[gone].table().table || would_start_with_left_join ||
          !can_stand_for(steps[kept].table().alias, steps[gone].table().alias, branch, known))
        continue;
      replace_table(branch, gone, steps[kept].table().alias);
      return true;
    }
  }
  return false;
}

/// Tries each way to take the tables of `wide`, from the `images.size()`th on, for those of
/// `narrow`.
bool maps_into(const Branch& narrow, const Entailment& known, const Branch& wide,
               std::map<std::size_t, std::size_t>& images) {
  if (images.size() == wide.rows.steps.size()) {
    const auto image_of = [&](Expression expression) {
      rename_aliases(expression, [&](std::size_t alias) { return images.at(alias); });
      return expression;
    };
    const auto is_bound_alike = [&](const auto& entry) {
      const auto own = narrow.bindings.find(entry.first);
      return own != narrow.bindings.end() &&
             known.canonical(own->second.term) == known.canonical(image_of(entry.second.term));
    };
    return std::ranges::all_of(wide.bindings, is_bound_alike) &&
           std::ranges::all_of(wide.rows.filter, [&](const Expression& condition) {
             return known.holds(image_of(condition));
           });
  }
  const AliasedTable next = wide.rows.steps[images.size()].table();
  return std::ranges::any_of(narrow.rows.steps, [&](const JoinStep& step) {
    if (!is_plain_table(step) || step.table().table != next.table) return false;
    images[next.alias] = step.table().alias;
    const bool fits = maps_into(narrow, known, wide, images);
    images.erase(next.alias);
    return fits;
  });
}

}  // namespace

bool is_identity(const Expression& condition) {
  if (condition.equality() == nullptr || condition.arguments[0].column() == nullptr ||
      condition.arguments[1].column() == nullptr)
    return false;
  const Column& a = condition.arguments[0].description();
  const Column& b = condition.arguments[1].description();
  return (condition.equality()->link == SqlEquality::Link::lexical ||
          (are_equal_only_if_identical(a, b) && a.kind != SqlKind::timestamp)) &&
         are_alike(a, b);
}

Entailment::Entailment(const JoinChain& rows, const Aliases& preferred) {
  std::map<std::size_t, std::size_t> places;
  for (const JoinStep& step : rows.steps) {
    places.emplace(step.table().alias, places.size());
    if (step.is(Join::Kind::inner)) inner_.insert(step.table().alias);
  }
  const auto rank = [&](const ColumnRef& column) {
    const auto place = places.find(column.alias);
    return std::tuple(!inner_.contains(column.alias), !preferred.contains(column.alias),
                      place == places.end() ? 0 : place->second, column.number);
  };
  for (const Expression& condition : rows.filter) {
    if (!is_identity(condition)) continue;
    const auto representative = [&](std::size_t side) {
      const ColumnRef& column = *condition.arguments[side].column();
      return representatives_.try_emplace(column, column).first->second;
    };
    const ColumnRef first = representative(0);
    const ColumnRef second = representative(1);
    const auto& [kept, other] =
        rank(first) <= rank(second) ? std::pair(first, second) : std::pair(second, first);
    for (auto& [column, own] : representatives_) {
      if (own == other) own = kept;
    }
  }
  for (const Expression& condition : rows.filter) {
    if (!is_identity(condition)) add_once(others_, in_one_direction(canonical(condition)));
  }
}

Expression Entailment::canonical(Expression expression) const {
  for_each_column(expression, [&](ColumnRef& column) {
    if (const auto found = representatives_.find(column); found != representatives_.end())
      column = found->second;
  });
  return expression;
}

bool Entailment::holds(const Expression& condition) const {
  const Expression own = in_one_direction(canonical(condition));
  if (std::ranges::count(others_, own) != 0) return true;
  const Expression* cell = tested_for_null(own);
  if (cell == nullptr) return false;
  const ColumnRef* column = cell->column();
  if (column != nullptr && (representatives_.contains(*column) ||
                            (column->description().not_null && inner_.contains(column->alias))))
    return true;
  return std::ranges::any_of(others_, [&](const Expression& other) {
    return (other.equality() != nullptr || tested_for_null(other) != nullptr) &&
           std::ranges::count(other.arguments, *cell) != 0;
  });
}

Expressions Entailment::conditions() const {
  Expressions all;
  for (const auto& [column, representative] : representatives_) {
    const bool is_alone =
        std::ranges::count(representatives_ | std::views::values, representative) == 1;
    if (is_alone) all.push_back(is_not_null(Expression::of(column)));
    if (column != representative)
      all.push_back({SqlEquality{SqlEquality::Link::lexical},
                     {Expression::of(representative), Expression::of(column)}});
  }
  for (const Expression& other : others_) {
    const Expression* cell = tested_for_null(other);
    const ColumnRef* column = cell == nullptr ? nullptr : cell->column();
    if (column == nullptr || !(representatives_.contains(*column) ||
                               (column->description().not_null && inner_.contains(column->alias))))
      all.push_back(other);
  }
  return all;
}

void make_canonical(Branch& branch, const Aliases& preferred) {
  const Entailment known(branch.rows, preferred);
  const auto make_so = [&](Expression& expression) {
    expression = known.canonical(std::move(expression));
  };
  branch.rows.filter = known.conditions();
  branch.for_each_output(make_so);
  std::ranges::for_each(branch.fixed, make_so);
}

void merge_keyed_tables(Branch& branch, const JoinChain& context) {
  while (merge_one_keyed_table(branch, context)) continue;
}

void drop_redundant_tables(Branch& branch) {
  while (drop_one_redundant_table(branch)) continue;
}

bool implies(const Branch& narrow, const Entailment& of_narrow, const Branch& wide) {
  constexpr std::size_t max_tables_to_try = 5;
  if (!wide.is_exact() || wide.rows.steps.size() > max_tables_to_try ||
      !std::ranges::all_of(wide.rows.steps, is_plain_table))
    return false;
  std::map<std::size_t, std::size_t> images;
  return maps_into(narrow, of_narrow, wide, images);
}

}  // namespace rifd2rme::sparql
