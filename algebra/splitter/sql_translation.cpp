#include "algebra/splitter/sql_translation.hpp"

#include <algorithm>

#include "algebra/properties.hpp"
#include "algebra/splitter/filter_sql.hpp"
#include "kb/lexical.hpp"
#include "kb/number.hpp"

namespace rifd2rme {
namespace {

std::string alias_in_sql(std::size_t alias) { return fmt::format("t{}", alias); }

Parameter parameter_of(const Value& constant) {
  if (const std::optional<std::int64_t> number = constant.small_integer()) return *number;
  if (constant.type() == Datatype::double_precision) return parse_double(constant.text()).value();
  if (constant.type() != Datatype::hex_binary) return constant.text();
  const std::string bytes = decode_binary(constant.text(), constant.type());
  return std::vector(bytes.begin(), bytes.end());
}

/// Where the dialect knows no way, the two are one column of a key.
sql::Expression have_one_form(const ColumnInQuery& a, const ColumnInQuery& b,
                              const Dialect& dialect) {
  const ValueDialect& values = dialect.values();
  const FormEquality equality = values.form_equality(*a.column, *b.column);
  if (equality == FormEquality::exact) return dialect.equates(a, b);
  const bool is_necessary = equality == FormEquality::necessary;
  const auto text_of = [&](const Column& column) {
    const std::string form = values.lexical_form(column);
    return form.empty() && is_necessary ? values.distinguishing_key(column) : form;
  };
  const std::string first = text_of(*a.column);
  const std::string second = text_of(*b.column);
  if (first.empty() || second.empty() || !(is_necessary || values.abilities.hashes_any_join))
    return dialect.refers(a, b);
  const sql::Expression as_text =
      sql::form("{0} = {1}", sql::fill(first, {a.sql}), sql::fill(second, {b.sql}));
  return is_necessary ? sql::all_of({dialect.equates(a, b), as_text}) : as_text;
}

Aliases numbered_aliases(const Node& tree, const Expressions& wanted) {
  Aliases found;
  const auto note = [&](const Expression& expression) {
    for_each_column(expression, [&](const ColumnRef& column) {
      if (column.table->is_numbered && column.description().is_hidden) found.insert(column.alias);
    });
  };
  std::ranges::for_each(wanted, note);
  for_each_node(tree, [&](const Node& node) { for_each_own_expression(node, note); });
  return found;
}

}  // namespace

ColumnInQuery cell_in_sql(const Expression& cell, const Dialect& dialect) {
  return SqlTranslation(dialect, {}, false).cell(cell);
}

SqlTranslation::SqlTranslation(const Node& tree, const Expressions& wanted, const Dialect& dialect,
                               bool portable)
    : SqlTranslation(dialect, numbered_aliases(tree, wanted), portable) {
  add(tree);
}

SqlTranslation SqlTranslation::inner(const Node& tree) const {
  SqlTranslation translation(*dialect_, numbered_, portable_);
  translation.add(tree);
  return translation;
}

ColumnInQuery SqlTranslation::cell(const Expression& cell) const {
  const Column* description = &cell.description();
  if (const auto found = from_subqueries_.find(cell); found != from_subqueries_.end())
    return {description, cell.is_sql_condition() ? sql::form("({0} IS NOT NULL)", found->second)
                                                 : found->second};
  if (const ColumnRef* column = cell.column())
    return {description, sql::column(alias_in_sql(column->alias), description->name)};
  if (cell.equality() != nullptr) return {description, equation(cell)};
  if (cell.is_constant()) return {description, sql::parameter(parameter_of(cell.constant()))};
  if (!cell.is_cell()) return {description, condition(cell).value()};

  sql::Expression text{sql::Form{std::get<SqlExpression>(cell.head).pieces}};
  for (const Expression& argument : cell.arguments)
    text.arguments.push_back(this->cell(argument).sql);
  return {description, std::move(text)};
}

sql::Expression SqlTranslation::equation(const Expression& equality) const {
  const ColumnInQuery first = cell(equality.arguments[0]);
  const ColumnInQuery second = cell(equality.arguments[1]);
  switch (equality.equality()->link) {
    case SqlEquality::Link::equal: return dialect_->equates(first, second);
    case SqlEquality::Link::forward: return dialect_->refers(first, second);
    case SqlEquality::Link::backward: return dialect_->refers(second, first);
    case SqlEquality::Link::lexical: return have_one_form(first, second, *dialect_);
    default:
      return sql::form("{0} = {1}", dialect_->digest({first}).value(),
                       dialect_->digest({second}).value());
  }
}

ColumnInQuery SqlTranslation::value(const Expression& cell) const {
  ColumnInQuery found = this->cell(cell);
  if (cell.is_sql_condition()) found.sql = sql::form("CASE WHEN {0} THEN 1 END", found.sql);
  return found;
}

std::optional<sql::Expression> SqlTranslation::condition(const Expression& filter) const {
  return filter_as_sql(filter, *dialect_, [this](const Expression& own) { return cell(own); });
}

void SqlTranslation::add_conditions(const Expressions& conditions, sql::Expressions& clause) const {
  for (const Expression& one : conditions) clause.push_back(condition(one).value());
}

void SqlTranslation::add(const Node& tree) {
  if (tree.as<OneRow>() != nullptr) return;
  if (const auto* filter = tree.as<Filter>()) {
    add(tree.inputs[0]);
    add_conditions(filter->conditions, select.where);
  } else if (const auto* order = tree.as<Order>()) {
    add(tree.inputs[0]);
    for (const Expression& key : order->cells) select.order_by.push_back(cell(key).sql);
  } else if (const auto* slice = tree.as<Slice>()) {
    add(tree.inputs[0]);
    select.limit = std::min<std::uint64_t>(slice->limit.value_or(INT64_MAX), INT64_MAX);
    select.offset = std::min<std::uint64_t>(slice->offset, INT64_MAX);
  } else if (const auto* join = tree.as<Join>()) {
    add(tree.inputs[0]);
    const bool only_tests = join->kind == Join::Kind::semi || join->kind == Join::Kind::anti;
    if (only_tests) select.where.push_back(has_match(*join, tree.inputs[1]));
    if (only_tests || join->kind == Join::Kind::key_test) return;
    sql::Source joined = source(tree.inputs[1]);
    joined.is_left_joined = join->kind == Join::Kind::left;
    joined.is_joined_in_order = !joined.is_left_joined && join->method == Join::Method::row_by_row;
    add_conditions(join->conditions, joined.on);
    select.from.push_back(std::move(joined));
  } else {
    select.from.push_back(source(tree));
  }
}

// With EXISTS, SQLite would read a table that has no index once for each row.
sql::Expression SqlTranslation::has_match(const Join& join, const Node& source) const {
  const bool is_denied = join.kind == Join::Kind::anti;
  SqlTranslation matches = inner(source);
  if (join.method == Join::Method::row_by_row) {
    add_conditions(join.conditions, matches.select.where);
    return sql::form(is_denied ? "NOT EXISTS {0}" : "EXISTS {0}",
                     sql::subquery(std::move(matches.select)));
  }

  const Aliases own = aliases_in(source);
  const auto is_own = [&](const Expression& expression) {
    return std::ranges::includes(own, aliases_of(expression));
  };
  sql::Expressions values;
  for (const Expression& one : join.conditions) {
    if (is_own(one)) {
      matches.add_conditions({one}, matches.select.where);
      continue;
    }
    const bool is_own_first = is_own(one.arguments.at(0));
    values.push_back(cell(one.arguments.at(is_own_first ? 1 : 0)).sql);
    matches.select.items.push_back({matches.cell(one.arguments.at(is_own_first ? 0 : 1)).sql});
  }
  return sql::form(is_denied ? "(({0}) IN {1}) IS NOT TRUE" : "({0}) IN {1}",
                   sql::list_of(std::move(values)), sql::subquery(std::move(matches.select)));
}

sql::Select SqlTranslation::of_projection(const Node& project, const Dialect& dialect) {
  return SqlTranslation(dialect, numbered_aliases(project, {}), false).projection(project);
}

sql::Select SqlTranslation::projection(const Node& project) const {
  const auto& own = std::get<Project>(project.operation);
  const SqlTranslation rows = inner(project.inputs[0]);
  sql::Select result = rows.select;
  result.is_distinct = own.is_distinct;
  for (const Expression& one : own.cells)
    result.items.push_back({rows.value(one).sql, "", &one.description()});
  // By their numbers, since a database cannot tell that two parameters are the same.
  while (result.group_by.size() < own.grouping_cells)
    result.group_by.push_back(sql::form("{0}", result.group_by.size() + 1));
  return result;
}

sql::Source SqlTranslation::derived_table(const Node& node) const {
  const auto& own = std::get<Union>(node.operation);
  sql::Select first = projection(node.inputs.front());
  for (std::size_t i = 0; i < first.items.size(); ++i)
    first.items[i].name = own.table->columns[i].name;
  for (const Node& input : std::span(node.inputs).subspan(1))
    first.union_all.push_back(projection(input));
  if (own.is_recursive) first.recursive_name = own.table->sql;
  return sql::source_of(std::move(first), alias_in_sql(own.alias));
}

sql::Source SqlTranslation::source(const Node& node) {
  if (node.as<Union>() != nullptr) return derived_table(node);
  if (!node.inputs.empty()) return subquery(node);
  const auto [alias, table] = first_table_of(node);
  if (const auto* changed = node.as<ChangedRows>()) return {changed->rows, alias_in_sql(alias)};
  if (numbered_.contains(alias))
    return sql::source_of(dialect_->numbered(*table, portable_), alias_in_sql(alias));
  return {table->sql, alias_in_sql(alias)};
}

sql::Source SqlTranslation::subquery(const Node& node) {
  const std::string alias = fmt::format("s{}", first_table_of(node).alias);
  const SqlTranslation rows = inner(node.inputs[0]);
  sql::Select result = rows.select;
  const auto give = [&](const Expression& own, sql::Expression value) {
    const std::string name = fmt::format("c{}", result.items.size());
    result.items.push_back({std::move(value), name, &own.description()});
    from_subqueries_[own] = sql::column(alias, name);
  };
  const auto give_all = [&](const Expressions& cells) {
    for (const Expression& own : cells) give(own, rows.value(own).sql);
  };
  if (const auto* aggregate = node.as<Aggregate>()) {
    give_all(aggregate->cells);
    from_subqueries_[aggregate->total] = sql::column(alias, "total");
    group(result, aggregate->cells, rows.value(aggregate->addend).sql);
  } else if (const auto* distinct = node.as<Distinct>()) {
    give_all(distinct->cells);
    group(result, distinct->cells, std::nullopt);
  } else {
    give_all(std::get<Materialise>(node.operation).cells);
    result.is_materialised = true;
  }
  return sql::source_of(std::move(result), alias);
}

// Values that are equal to SQL may differ to RDF, and some types have no equality at all. Rows with
// any such value are told apart by their digest.
void SqlTranslation::group(sql::Select& rows, const Expressions& cells,
                           const std::optional<sql::Expression>& addend) const {
  const bool are_exact = std::ranges::all_of(cells, [](const Expression& own) {
    return own.column() != nullptr &&
           are_equal_only_if_identical(own.description(), own.description());
  });
  ColumnsInQuery values;
  for (const sql::Item& item : rows.items) {
    values.push_back({item.description, item.value});
    rows.group_by.push_back(item.value);
  }
  if (!are_exact) rows.group_by = {dialect_->digest(values).value()};
  if (are_exact || dialect_->selects_ungrouped_columns()) {
    rows.has_many_groups = true;
    if (addend) rows.items.push_back({sql::form("SUM({0})", *addend), "total"});
    return;
  }
  const sql::Expression window =
      sql::form("OVER (PARTITION BY {0})", std::exchange(rows.group_by, {}).front());
  if (addend) rows.items.push_back({sql::form("SUM({0}) {1}", *addend, window), "total"});
  sql::Select first_of_each{.where = {sql::form("{0} = 1", sql::column("w", "number"))}};
  for (const sql::Item& item : rows.items)
    first_of_each.items.push_back({sql::column("w", item.name), item.name});
  rows.items.push_back({sql::form("ROW_NUMBER() {0}", window), "number"});
  first_of_each.from = {sql::source_of(std::move(rows), "w")};
  rows = std::move(first_of_each);
}

}  // namespace rifd2rme
