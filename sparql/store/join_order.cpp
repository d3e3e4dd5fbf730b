#include "sparql/store/join_order.hpp"

#include <algorithm>

#include "algebra/construct.hpp"
#include "algebra/splitter/sql_translation.hpp"
#include "sparql/planning/entailment.hpp"

namespace rifd2rme {
namespace {

constexpr std::uint64_t many_rows = 2000;

/// Its columns that the conditions hold to some values.
std::set<std::size_t> fixed_columns(const AliasedTable& table, const Expressions& conditions) {
  std::set<std::size_t> numbers;
  for (const Expression& condition : conditions) {
    const ColumnRef* column = condition.arguments.size() > 1 && condition.arguments[1].is_constant()
                                  ? condition.arguments[0].column()
                                  : nullptr;
    if (column != nullptr && column->alias == table.alias) numbers.insert(column->number);
  }
  return numbers;
}

/// `count` is that of the quads that have the `fixed` terms, and 0 for a derived table.
std::uint64_t cost_of(std::uint64_t count, const std::set<std::size_t>& joined,
                      const std::set<std::size_t>& fixed) {
  const bool has_object = joined.contains(Statement::object);
  if (joined.contains(Statement::subject))
    return std::min<std::uint64_t>(count, has_object || fixed.contains(Statement::object) ? 1 : 2);
  if (has_object) return std::min<std::uint64_t>(count, 3);
  return (4 * count) - (count == many_rows ? fixed.size() : 0);
}

/// The columns that are known when its second input is read.
Expressions given_by(const Join& join) {
  Expressions tied;
  if (join.method != Join::Method::row_by_row) return tied;
  for (const Expression& condition : join.conditions)
    tied.insert(tied.end(), condition.arguments.begin(), condition.arguments.end());
  return tied;
}

}  // namespace

std::uint64_t JoinOrder::count_of(const JoinStep& step, const Expressions& conditions) {
  if (!step.source.inputs.empty() || step.table().table->kind != Table::Kind::table) return 0;
  Expressions own;
  std::ranges::copy_if(conditions, std::back_inserter(own), [&](const Expression& one) {
    return aliases_of(one) == Aliases{step.table().alias} && one.arguments.size() > 1;
  });
  Node rows = applied_to(
      applied_to(filtered(step.source, std::move(own)), Slice{.limit = many_rows}), Project{});
  rename_aliases(rows, [](std::size_t /*alias*/) { return 0; });
  const Query query =
      write_query({.items = {{sql::verbatim("count(*)")}},
                   .from = {sql::source_of(SqlTranslation::of_projection(rows, *dialect_), "q")}},
                  *dialect_);
  const auto [known, is_new] = counts_.try_emplace(query.sql + describe(query.parameters));
  return is_new ? known->second = std::stoull(store_->only_row(query).at(0)) : known->second;
}

// Next comes the quad that is likely to have the fewest matches, given those before it.
void JoinOrder::arrange(Node& tree, const Expressions& given) {
  if (tree.as<Filter>() == nullptr && tree.as<Join>() == nullptr) {
    for (Node& input : tree.inputs) arrange(input);
    return;
  }
  JoinChain old = JoinChain::of(std::move(tree));
  std::vector<JoinStep> inner;
  std::vector<JoinStep> others;
  for (JoinStep& step : old.steps) {
    arrange(step.source, given_by(step.join));
    if (step.is(Join::Kind::inner))
      std::ranges::move(std::exchange(step.join.conditions, {}), std::back_inserter(old.filter));
    (step.is(Join::Kind::inner) ? inner : others).push_back(std::move(step));
  }
  old.steps = inner;
  const sparql::Entailment identities(old);
  Expressions known;
  for (const Expression& column : given) known.push_back(identities.canonical(column));
  std::map<std::size_t, std::uint64_t> counts;
  for (const JoinStep& step : inner)
    counts[step.table().alias] = inner.size() == 1 ? 0 : count_of(step, old.filter);

  const auto cost = [&](const JoinStep& step) {
    const AliasedTable table = step.table();
    std::set<std::size_t> joined;
    for (std::size_t number = 0; number < table.table->columns.size(); ++number) {
      if (std::ranges::count(known, identities.canonical(table.column(number))) != 0)
        joined.insert(number);
    }
    return cost_of(counts.at(table.alias), joined, fixed_columns(table, old.filter));
  };
  JoinChain chain;
  while (!inner.empty()) {
    const auto next = std::ranges::min_element(inner, {}, cost);
    for (std::size_t number = 0; number < next->table().table->columns.size(); ++number)
      known.push_back(identities.canonical(next->table().column(number)));
    chain.steps.push_back({{.method = Join::Method::row_by_row}, std::move(next->source)});
    inner.erase(next);
  }
  std::ranges::move(others, std::back_inserter(chain.steps));
  for (Expression& condition : old.filter) {
    if (condition.equality() != nullptr)
      chain.require(std::move(condition));
    else
      chain.filter.push_back(std::move(condition));
  }
  tree = std::move(chain).tree();
}

}  // namespace rifd2rme
