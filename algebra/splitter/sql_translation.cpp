#include "algebra/splitter/sql_translation.hpp"

#include <algorithm>

#include "algebra/properties.hpp"
#include "algebra/splitter/filter_sql.hpp"

namespace rifd2rme {
namespace {

std::string alias_in_sql(std::size_t alias) { return fmt::format("t{}", alias); }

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
  if (const SqlEquality* equality = cell.equality()) {
    const ColumnInQuery first = this->cell(cell.arguments[0]);
    const ColumnInQuery second = this->cell(cell.arguments[1]);
    if (equality->link == SqlEquality::Link::identical)
      return {description, sql::form("{0} = {1}", dialect_->digest({first}).value(),
                                     dialect_->digest({second}).value())};
    if (equality->link == SqlEquality::Link::equal)
      return {description, dialect_->equates(first, second)};
    return {description, equality->link == SqlEquality::Link::forward
                             ? dialect_->refers(first, second)
                             : dialect_->refers(second, first)};
  }
  sql::Expression text{sql::Form{std::get<SqlExpression>(cell.head).pieces}};
  for (const Expression& argument : cell.arguments)
    text.arguments.push_back(this->cell(argument).sql);
  return {description, std::move(text)};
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
  } else if (const auto* join = tree.as<Join>()) {
    add(tree.inputs[0]);
    if (join->kind == Join::Kind::semi) add_semi_join(*join, tree.inputs[1]);
    if (join->kind == Join::Kind::semi || join->kind == Join::Kind::key_test) return;
    sql::Source joined = source(tree.inputs[1]);
    joined.is_left_joined = join->kind == Join::Kind::left;
    add_conditions(join->conditions, joined.on);
    select.from.push_back(std::move(joined));
  } else {
    select.from.push_back(source(tree));
  }
}

// With EXISTS, SQLite would read a table that has no index once for each row.
void SqlTranslation::add_semi_join(const Join& join, const Node& source) {
  SqlTranslation matches = inner(source);
  const Aliases own{first_table_of(source).alias};
  for (const Expression& one : join.conditions) {
    if (aliases_of(one) == own) matches.add_conditions({one}, matches.select.where);
  }
  sql::Expressions values;
  for (const JoinKey& key : join_keys_of({join, source})) {
    values.push_back(cell(key.other).sql);
    matches.select.items.push_back({matches.cell(Expression::of(key.own)).sql});
  }
  select.where.push_back(sql::form("({0}) IN {1}", sql::list_of(std::move(values)),
                                   sql::subquery(std::move(matches.select))));
}

sql::Source SqlTranslation::source(const Node& node) {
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
