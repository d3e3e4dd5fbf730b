#include "sparql/planning/branch.hpp"

#include <algorithm>

#include "sparql/functions/functions.hpp"
#include "sparql/planning/sql_expressions.hpp"

namespace rifd2rme::sparql {
bool Branch::is_joinable() const {
  return !rule_filter && other_outputs.empty() &&
         std::ranges::none_of(
             bindings,
             [](const auto& entry) { return contains(entry.second.term, Operator::each); }) &&
         std::ranges::none_of(
             tests, [](const Expression& test) { return contains(test, Operator::each); });
}

void Branch::require(Expression condition) {
  for (const Expression& conjunct : conjuncts_of(std::move(condition)))
    add_once(rows.filter, conjunct);
}

bool Branch::is_empty() const { return std::ranges::any_of(rows.filter, is_never); }

Expression Branch::with_terms(Expression expression) const {
  if (expression.variable() == nullptr) {
    for (Expression& argument : expression.arguments) argument = with_terms(std::move(argument));
    return expression;
  }
  const auto found = bindings.find(expression.variable()->number);
  return found == bindings.end() ? no_value() : found->second.term;
}

void Branch::for_each_output(const std::function<void(Expression&)>& visit) {
  const auto visit_all = [&](Output& output) {
    for (auto& [variable, binding] : output.bindings) visit(binding.term);
    std::ranges::for_each(output.tests, std::cref(visit));
  };
  visit_all(*this);
  std::ranges::for_each(other_outputs, visit_all);
  if (rule_filter) visit(*rule_filter);
}

void Branch::keep(const Variables& needed) {
  std::erase_if(bindings, [&](const auto& entry) { return !needed.contains(entry.first); });
}

void Branch::rename(const Renaming& renaming) {
  const auto rename_in = [&](Expression& expression) { rename_aliases(expression, renaming); };
  rows.rename(renaming);
  for_each_output(rename_in);
  std::ranges::for_each(fixed, rename_in);
  std::ranges::for_each(order, rename_in);
}

Node Branch::tree() const {
  JoinChain chain{rows.steps};
  // SQLite tests conditions in their order, and those that compute nothing are the quickest.
  Expressions computing;
  for (const Expression& condition : rows.filter) {
    const bool computes = std::ranges::any_of(
        condition.arguments, [](const Expression& operand) { return !operand.arguments.empty(); });
    if (condition.equality() != nullptr && aliases_of(condition).size() > 1) {
      chain.require(condition);
    } else {
      add_once(computes ? computing : chain.filter, condition);
    }
  }
  std::ranges::move(computing, std::back_inserter(chain.filter));
  Node node = std::move(chain).tree();
  if (!order.empty()) node = applied_to(std::move(node), Order{order});
  return slice ? applied_to(std::move(node), *slice) : std::move(node);
}

const Expression& without_presence(const Expression& term, Expressions& presence) {
  const Expression* own = &term;
  for (; own->is_call_of("IF") && own->arguments[0].is_sql_condition() &&
         is_no_value(own->arguments[2]);
       own = &own->arguments[1])
    presence.push_back(own->arguments[0]);
  return *own;
}

Expression only_where(Expression condition, Expression term) {
  if (is_always(condition)) return term;
  return is_never(condition) ? no_value()
                             : call_of("IF", sql_condition("{0}", {std::move(condition)}),
                                       std::move(term), no_value());
}

Expressions cells_of(const Expression& term) {
  Expressions cells;
  for_each_cell(term, [&](const Expression& cell) { cells.push_back(cell); });
  return cells;
}

Pattern pattern_of(Branches branches) {
  std::vector<Pattern> all;
  for (Branch& branch : branches) {
    if (!branch.is_empty()) all.push_back({op::Rows{std::make_shared<Branch>(std::move(branch))}});
  }
  return union_of(std::move(all));
}

bool is_all_sql(const Pattern& pattern) {
  if (const auto* rows = pattern.as<op::Rows>()) return rows->branch->is_joinable();
  return pattern.as<op::Union>() != nullptr && std::ranges::all_of(pattern.inputs, is_all_sql);
}

Branches branches_of(const Pattern& pattern) {
  if (const auto* rows = pattern.as<op::Rows>()) return {*rows->branch};
  Branches all;
  for (const Pattern& input : pattern.inputs)
    std::ranges::move(branches_of(input), std::back_inserter(all));
  return all;
}

}  // namespace rifd2rme::sparql
