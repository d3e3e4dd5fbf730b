// The part of `Lowering` that finds rows and their cells.
#include <algorithm>

#include "algebra/functions/names.hpp"
#include "kb/namespaces.hpp"
#include "mapper/lowering/join_conditions.hpp"
#include "mapper/lowering/lowering.hpp"
#include "mapper/lowering/rich_values.hpp"

namespace rifd2rme {
namespace {

/// A list that has a deferred item is itself a deferred call. Any other term stands for a list of
/// one.
std::vector<Value> terms_in_list(const Value& list) {
  const std::span<const Value> given = list.items();
  if (list.is_list() || list.is_call_of(ns::func("make-list"))) return {given.begin(), given.end()};
  if (!list.is_call_of(ns::func("append"))) return {list};
  std::vector<Value> items = terms_in_list(given.front());
  items.insert(items.end(), given.begin() + 1, given.end());
  return items;
}

}  // namespace

std::size_t Lowering::row(const Value& value) {
  if (paths_ == nullptr || paths_->steps.empty())
    throw names_->error("a table, a column or a template cannot come from the data",
                        "make the term with rm:iri and rm:text");
  if (value.is_call_of(vocabulary::join_on)) {
    if (!joined_.contains(value)) joined_.emplace(value, join_on(value.items()));
    return joined_.at(value);
  }
  return resolve_row(value, in_object_, *paths_, *names_);
}

std::size_t Lowering::join_on(std::span<const Value> given) {
  const std::size_t from = row(given[0]);
  const Table& other = names_->table(given[2]);
  const bool was_in_object = std::exchange(in_object_, false);
  const Expressions children = terms(terms_in_list(given[1]));
  const std::size_t alias = paths_->add({.table = &other,
                                         .from = paths_->table(from),
                                         .choice = std::to_string(paths_->steps.size())});
  // In the terms of its own side, the other table stands for the joined row.
  const auto outer = paths_->of_table;
  paths_->of_table[&other] = alias;
  const Expressions parents = terms(terms_in_list(given[3]));
  paths_->of_table = outer;
  in_object_ = was_in_object;
  if (children.size() != parents.size() || children.empty())
    throw names_->error("rm:joinOn needs as many terms on one side as on the other");
  add_join_conditions(alias, children, parents);
  return alias;
}

void Lowering::add_join_conditions(std::size_t alias, const Expressions& children,
                                   const Expressions& parents) {
  const auto are_columns_of = [](const Expressions& side, std::size_t row) {
    return std::ranges::all_of(side, [&](const Expression& one) {
      return one.column() != nullptr && one.column()->alias == row;
    });
  };
  if (const ColumnRef* first = children.front().column(); first != nullptr &&
                                                          are_columns_of(children, first->alias) &&
                                                          are_columns_of(parents, alias)) {
    PathStep& step = paths_->steps[alias];
    step.from = paths_->table(first->alias);
    for (const Expression& child : children) step.from_columns.push_back(child.column()->number);
    for (const Expression& parent : parents) step.columns.push_back(parent.column()->number);
    return;
  }
  paths_->required.insert(alias);
  for (std::size_t i = 0; i < children.size(); ++i) {
    if (std::optional<Expression> condition = equality_in_sql(children[i], parents[i], *names_)) {
      std::vector<const Expression*> needed;
      for (const Expression* side : {&children[i], &parents[i]}) add_needed_cells(*side, needed);
      for (const Expression* cell : needed) paths_->required.merge(aliases_of(*cell));
      paths_->conditions.push_back(std::move(*condition));
    } else {
      join_filters_.push_back(
          {Operator::equal,
           {call(vocabulary::text, {children[i]}), call(vocabulary::text, {parents[i]})}});
    }
  }
  if (paths_->conditions.empty())
    names_->warn("the database cannot compute this join's terms, so every pair of rows is compared",
                 "for large tables, compute them in an SQL query");
}

Expression Lowering::column_value(std::size_t alias, std::size_t column) {
  Expression cell = paths_->table(alias).column(column);
  return in_object_ && names_->database().options().rich_values ? items_of_array(std::move(cell))
                                                                : cell;
}

Expression Lowering::referenced_value(std::size_t alias, const DocumentReference& reference,
                                      const Value& name) {
  AliasedTable holder = paths_->table(alias);
  std::size_t column = reference.column;
  if (reference.values) {
    const std::string choice = name.is_call_of(vocabulary::reference) ? name.items()[1].text() : "";
    holder = paths_->table(paths_->add({&reference.values->table(),
                                        SqlEquality::Link::equal,
                                        holder,
                                        holder.table->row_id,
                                        {0},
                                        choice}));
    column = 1;
  }
  if (reference.reading == DocumentReference::Reading::all)
    return call(vocabulary::json_list,
                {holder.column(column), Expression::of(Value::string("$[*]"))});
  const std::optional<ValueType> type = reference.only_type();
  if (type == ValueType::string) return holder.column(column);
  std::vector<Value> datatypes;
  for (const std::string& iri : value_type_iris()) datatypes.push_back(Value::iri(iri));
  Expression datatype = type ? Expression::of(datatypes[static_cast<std::size_t>(*type)])
                             : call(ns::func("get"), {Expression::of(Value::list(datatypes)),
                                                      holder.column(column + 1)});
  return call(vocabulary::literal, {holder.column(column), std::move(datatype)});
}

Expression Lowering::data(std::span<const Value> given) {
  const std::size_t alias = row(given[0]);
  const Table& table = *paths_->steps[alias].table;
  const Value& name = given[1];
  if (const DocumentReference* reference =
          name.is_list() ? nullptr
                         : names_->reference(table, name, DocumentReference::Reading::natural))
    return referenced_value(alias, *reference, name);
  Expressions cells;
  for (const std::size_t column : names_->columns(table, name))
    cells.push_back(name.is_list() ? paths_->table(alias).column(column)
                                   : column_value(alias, column));
  if (!name.is_list() && !has_flag(name, "all")) return std::move(cells.front());
  Expression list = Expression::call(ns::func("make-list"), std::move(cells));
  return name.is_list()
             ? list
             : Expression{Operator::coalesce, {std::move(list), Expression::of(Value::list({}))}};
}

Expression Lowering::row_id(const Value& row_term) {
  const std::size_t alias = row(row_term);
  const AliasedTable rows = paths_->table(alias);
  Expressions parts;
  for (const std::size_t column : rows.table->row_id) {
    if (!parts.empty()) parts.push_back(Expression::of(Value::string(",")));
    parts.push_back(rows.table->row_id.size() == 1
                        ? rows.column(column)
                        : call(vocabulary::iri_safe, {rows.column(column)}));
  }
  return call(vocabulary::text, std::move(parts));
}

// A column that a row was joined on is not NULL.
Expression Lowering::row_is_there(const Value& row_term) {
  const std::size_t alias = row(row_term);
  if (paths_->steps[alias].columns.empty()) return {Operator::all};
  return {Operator::has_value, {paths_->table(alias).column(paths_->steps[alias].columns.front())}};
}

}  // namespace rifd2rme
