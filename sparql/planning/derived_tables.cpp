#include "sparql/planning/derived_tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "sparql/planning/sql_expressions.hpp"
#include "sparql/planning/term_identity.hpp"

namespace rifd2rme::sparql {
namespace {

Expression the_number_one() { return sql_value("1", {}, computed_column(Datatype::integer)); }

Expressions columns_of(const AliasedTable& table, std::size_t count) {
  Expressions columns;
  columns.reserve(count);
  for (std::size_t number = 0; number < count; ++number) columns.push_back(table.column(number));
  return columns;
}

/// `inner`'s solutions, read from the first columns of a table that selects `selected`.
Branch over_projection(Branch inner, const Expressions& cells, Project selected,
                       Planning& planning) {
  if (selected.cells.empty()) selected.cells.push_back(the_number_one());
  const AliasedTable table = new_derived_table(selected.cells, planning, selected.is_distinct);
  if (!inner.slice) inner.order.clear();
  Branch outer = branch_over(table, {applied_to(inner.tree(), std::move(selected))});
  const Expressions columns = columns_of(table, cells.size());
  outer.bindings = std::move(inner.bindings);
  outer.tests = std::move(inner.tests);
  outer.narrowness = inner.narrowness;
  outer.for_each_output([&](Expression& output) { replace_cells(output, cells, columns); });
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (std::ranges::count(inner.fixed, cells[i]) != 0) outer.fixed.push_back(columns[i]);
  }
  if (cells.empty()) outer.fixed.push_back(table.column(0));
  return outer;
}

Expressions cells_in_order(const Bindings& bindings) {
  Expressions cells;
  for (const auto& [variable, binding] : bindings)
    std::ranges::move(cells_of(binding.term), std::back_inserter(cells));
  return cells;
}

/// A condition is selected as 1 or NULL.
void read_from(Expression& cell, const Expression& column) {
  cell = cell.is_sql_condition() ? sql_condition("{0} IS NOT NULL", {column}) : column;
}

}  // namespace

AliasedTable new_derived_table(const Expressions& cells, Planning& planning, bool is_distinct) {
  const std::size_t alias = planning.new_alias();
  Table& table = planning.plan().derived_tables.emplace_back(Table{
      .kind = Table::Kind::query, .name = "a subquery", .sql = fmt::format("rifd2rme_{}", alias)});
  for (const Expression& cell : cells) {
    Column& column = table.columns.emplace_back(cell.description());
    column.name = fmt::format("c{}", table.columns.size() - 1);
    column.not_null = column.has_unchecked_not_null = false;
  }
  if (is_distinct) {
    table.primary_key.resize(cells.size());
    std::iota(table.primary_key.begin(), table.primary_key.end(), 0);
  }
  return {alias, &table};
}

Branch branch_over(const AliasedTable& table, std::vector<Node> projections, bool is_recursive) {
  Branch branch;
  branch.rows.steps.push_back(
      {{}, {Union{table.alias, table.table, is_recursive}, std::move(projections)}});
  return branch;
}

void replace_cells(Expression& expression, const Expressions& from, const Expressions& to) {
  for_each_cell(expression, [&](Expression& cell) {
    const auto found = std::ranges::find(from, cell);
    if (found != from.end()) {
      read_from(cell, to[static_cast<std::size_t>(found - from.begin())]);
    } else {
      for (Expression& operand : cell.arguments) replace_cells(operand, from, to);
    }
  });
}

Expressions output_cells(Branch& branch) {
  Expressions cells;
  branch.for_each_output([&](const Expression& output) {
    for_each_cell(output, [&](const Expression& cell) { add_once(cells, cell); });
  });
  return cells;
}

Branch as_subquery(Branch branch, Planning& planning, bool marks) {
  const Expressions cells = output_cells(branch);
  Project selected{cells};
  if (marks) selected.cells.push_back(the_number_one());
  return over_projection(std::move(branch), cells, std::move(selected), planning);
}

Branch closed(Branch branch, Planning& planning) {
  if (branch.slice) return as_subquery(std::move(branch), planning);
  branch.order.clear();
  return branch;
}

Branch with_new_aliases(Branch branch, Planning& planning) {
  std::map<std::size_t, std::size_t> aliases;
  branch.rename([&](std::size_t alias) {
    return aliases.contains(alias) ? aliases[alias] : aliases[alias] = planning.new_alias();
  });
  return branch;
}

void give_a_table(Branch& branch, Planning& planning) {
  if (!branch.rows.steps.empty()) return;
  Branch one = over_projection({}, {}, {.is_distinct = true}, planning);
  branch.rows.steps = std::move(one.rows.steps);
  branch.fixed.push_back(one.fixed.front());
}

std::optional<GroupingCells> grouping_cells(const Expressions& cells, const Planning& planning) {
  const ValueDialect& values = *planning.values;
  const Column& text = computed_column(Datatype::string);
  GroupingCells found{cells};
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const Column& column = cells[i].description();
    const FormEquality equality = values.form_equality(column, column);
    if (equality == FormEquality::exact || cells[i].is_sql_condition()) continue;
    const std::string key = values.distinguishing_key(column);
    if (key.empty() ||
        (equality == FormEquality::none && natural_datatype(column.kind) != Datatype::string))
      return std::nullopt;
    if (equality == FormEquality::none) {
      found.cells[i] = sql_value(key, {cells[i]}, text);
    } else {
      found.cells.push_back(sql_value(key, {cells[i]}, text));
      found.is_exact = found.is_exact && equality == FormEquality::necessary;
    }
  }
  return values.abilities.has_subqueries ? std::optional(std::move(found)) : std::nullopt;
}

std::optional<Branch> with_distinct_cells(Branch branch, Planning& planning, bool must_be_exact) {
  branch = closed(std::move(branch), planning);
  const Expressions cells = output_cells(branch);
  std::optional<GroupingCells> grouping = grouping_cells(cells, planning);
  if (!grouping || (must_be_exact && !grouping->is_exact)) return std::nullopt;
  if (branch.rows.steps.empty()) return branch;
  if (cells.empty()) branch.slice = Slice{.limit = 1};

  Branch distinct =
      over_projection(std::move(branch), cells, {std::move(grouping->cells), true}, planning);
  Table& table = planning.plan().derived_tables.back();
  if (cells.empty())
    distinct.rows.steps.front().source.inputs.front().as<Project>()->is_distinct = false;
  if (grouping->is_exact) table.primary_key.resize(std::max<std::size_t>(cells.size(), 1));
  if (!grouping->is_exact) table.primary_key.clear();
  return distinct;
}

std::string signature_of(const Bindings& bindings) {
  std::string signature;
  for (const auto& [variable, binding] : bindings)
    signature +=
        fmt::format("{} {} {}\n", variable, binding.is_certain, signature_of(binding.term));
  return signature;
}

Branch united(Branches branches, Planning& planning) {
  // SQLite takes at most 500 in one union.
  constexpr std::size_t max_members = 400;
  while (branches.size() > max_members) {
    Branches some(std::make_move_iterator(branches.end() - max_members),
                  std::make_move_iterator(branches.end()));
    branches.resize(branches.size() - max_members);
    branches.insert(branches.begin(), united(std::move(some), planning));
  }
  if (branches.size() == 1) return std::move(branches.front());

  std::vector<Node> projections;
  Narrowness narrowness = Narrowness::by_index;
  for (Branch& branch : branches) {
    branch = closed(std::move(branch), planning);
    Expressions cells = cells_in_order(branch.bindings);
    if (cells.empty()) cells.push_back(the_number_one());
    projections.push_back(applied_to(branch.tree(), Project{std::move(cells)}));
    narrowness = std::min(narrowness, branch.narrowness);
  }
  const AliasedTable table = new_derived_table(projections.front().as<Project>()->cells, planning);
  for (Column& column : planning.plan().derived_tables.back().columns) {
    column.bits = 0;
    for (const Node& projection : projections) {
      const auto number = static_cast<std::size_t>(&column - table.table->columns.data());
      column.length =
          std::max(column.length, projection.as<Project>()->cells[number].description().length);
    }
  }
  Branch whole = branch_over(table, std::move(projections));
  whole.bindings = std::move(branches.front().bindings);
  whole.narrowness = narrowness;
  std::size_t number = 0;
  for (auto& [variable, binding] : whole.bindings)
    for_each_cell(binding.term, [&](Expression& cell) { read_from(cell, table.column(number++)); });
  if (number == 0) whole.fixed.push_back(table.column(0));
  return whole;
}

Branches with_like_ones_united(Branches branches, Planning& planning) {
  std::map<std::string, Branches> by_signature;
  Branches all;
  for (Branch& branch : branches) {
    const bool can_unite = branch.is_exact() && planning.values->abilities.has_subqueries;
    (can_unite ? by_signature[signature_of(branch.bindings)] : all).push_back(std::move(branch));
  }
  for (auto& [signature, some] : by_signature) all.push_back(united(std::move(some), planning));
  return all;
}

}  // namespace rifd2rme::sparql
