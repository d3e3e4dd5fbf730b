#include "mapper/lowering/data_rules.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

#include "algebra/functions/names.hpp"
#include "algebra/functions/row_functions.hpp"
#include "engine/reasoner/evaluator.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"

namespace rifd2rme {
namespace {

template <typename Test>
bool has_part(const Value& value, const Test& test) {
  return test(value) || std::ranges::any_of(
                            value.items(), [&](const Value& item) { return has_part(item, test); });
}

bool reads_rows(const Value& value) {
  return has_part(value, [](const Value& part) { return is_row(part) || row_argument_of(part); });
}

bool has_variable(const Value& value) {
  return has_part(value, [](const Value& part) { return part.is_variable(); });
}

bool is_aggregate(const Value& value) {
  const Builtin* function = value.is_deferred() ? row_functions().find(value.text()) : nullptr;
  return function != nullptr && function->is_aggregate;
}

bool is_settled(const Value& value) { return !has_variable(value) && !reads_rows(value); }

Value numbered_variable(std::string_view word, std::size_t number) {
  return Value::variable(fmt::format("?{}{}", word, number + 1));
}

std::vector<Value> alternatives_of(const Value& condition) {
  if (!condition.is_call_of(filter::any)) return {condition};
  return {condition.items().begin(), condition.items().end()};
}

/// The call with `change` applied to each argument.
template <typename Change>
Value with_changed_arguments(const Value& call, const Change& change) {
  std::vector<Value> arguments;
  for (const Value& argument : call.items()) arguments.push_back(change(argument));
  return Value::deferred(call.text(), std::move(arguments));
}

/// Calls `group` with each largest part that has no aggregate and `aggregate` with each aggregate,
/// and puts what they give in their places.
template <typename Group, typename Aggregate>
Value with_groups_replaced(const Value& term, const Group& group, const Aggregate& aggregate) {
  if (is_aggregate(term)) return aggregate(term);
  if (!has_part(term, is_aggregate)) return group(term);
  return with_changed_arguments(term, [&](const Value& argument) {
    return with_groups_replaced(argument, group, aggregate);
  });
}

/// The facts that hold the solutions of an aggregating action. A column has a term for each firing.
class SolutionColumns {
 public:
  using Column = std::vector<Value>;

  SolutionColumns(const std::vector<const ExecutableRule*>& firings, const NameResolver& names) {
    std::vector<Column> groups;
    std::vector<Column> arguments;
    std::set<Slot> variables;
    for (const ExecutableRule* firing : firings) {
      add_terms(*firing, groups, arguments, names);
      for (const auto& [slot, value] : firing->solution) variables.insert(slot);
    }
    for (const Column& column : arguments) argument_columns.push_back(number_of(column, false));
    for (const Column& column : groups)
      group_columns.push_back(number_of(column, std::ranges::all_of(column, is_settled)));
    for (const Slot slot : variables) add_variable(firings, slot);
  }

  std::vector<Column> columns;
  /// Such a column has a constant in each firing, and there is a rule for each choice of those.
  std::vector<bool> is_fixed;
  std::vector<std::size_t> group_columns;     ///< In the order of `with_groups_replaced`.
  std::vector<std::size_t> argument_columns;  ///< The same.

 private:
  static void add_terms(const ExecutableRule& firing, std::vector<Column>& groups,
                        std::vector<Column>& arguments, const NameResolver& names) {
    std::size_t group_count = 0;
    std::size_t argument_count = 0;
    const auto add = [](std::vector<Column>& to, std::size_t& count, const Value& term) {
      to.resize(std::max(to.size(), ++count));
      to[count - 1].push_back(term);
      return term;
    };
    const auto add_arguments = [&](const Value& call) {
      for (const Value& argument : call.items()) {
        if (reads_rows(argument) &&
            std::ranges::count(firing.solution | std::views::values, argument) == 0)
          throw names.error(
              "an aggregate ranges over the values of the rule's variables, and not over rows",
              "give the row's node and this cell a variable each, in the condition");
        add(arguments, argument_count, argument);
      }
      return call;
    };
    for (const Value& term : firing.arguments)
      with_groups_replaced(
          term, [&](const Value& part) { return add(groups, group_count, part); }, add_arguments);
  }

  std::size_t number_of(const Column& column, bool fixed) {
    for (std::size_t number = 0; number < columns.size(); ++number) {
      if (columns[number] == column && is_fixed[number] == fixed) return number;
    }
    columns.push_back(column);
    is_fixed.push_back(fixed);
    return columns.size() - 1;
  }

  /// What the reasoner has settled only has to tell firings apart, and may be no term.
  void add_variable(const std::vector<const ExecutableRule*>& firings, Slot slot) {
    Column column;
    for (const ExecutableRule* firing : firings) {
      const auto bound = firing->solution.find(slot);
      const Value value = bound == firing->solution.end() ? Value::list({}) : bound->second;
      const bool is_term = !value.is_deferred() || (!is_settled(value) && !is_row(value));
      column.push_back(is_term && !value.is_list() ? value : Value::string(paper_notation(value)));
    }
    if (!is_settled(column.front()) ||
        std::ranges::count(column, column.front()) != std::ssize(column))
      number_of(column, false);
  }
};

}  // namespace

DataRuleLowering::DataRuleLowering(const Program& program, Lowering& lowering, NameResolver& names,
                                   RowRuleTaker take_row_rule)
    : lowering_(&lowering), names_(&names), take_row_rule_(std::move(take_row_rule)) {
  for (const auto& [name, predicate] : program.data_predicates) predicates_.insert(predicate->iri);
}

bool DataRuleLowering::is_atom(const Value& value) const {
  return value.is_deferred() && predicates_.contains(value.text());
}

bool DataRuleLowering::has_atom(const Value& value) const {
  return has_part(value, [&](const Value& part) { return is_atom(part); });
}

bool DataRuleLowering::matches_data(const ExecutableRule& rule) const {
  return !predicates_.empty() && rule.filter && has_atom(*rule.filter);
}

bool DataRuleLowering::aggregates(const ExecutableRule& rule) {
  return std::ranges::any_of(rule.arguments,
                             [](const Value& term) { return has_part(term, is_aggregate); });
}

const Builtin& DataRuleLowering::new_predicate(std::string_view kind) {
  return own_predicates_.emplace_back(
      Builtin{.iri = ns::rm(fmt::format("{}{}", kind, own_predicates_.size() + 1)),
              .is_data_predicate = true});
}

Value DataRuleLowering::without_rows(const Value& value, RowPart& rows) const {
  if (!reads_rows(value)) return value;
  if (has_variable(value) || is_atom(value))
    return with_changed_arguments(value,
                                  [&](const Value& part) { return without_rows(part, rows); });
  const auto number =
      static_cast<std::size_t>(std::ranges::find(rows.terms, value) - rows.terms.begin());
  if (number == rows.terms.size()) {
    if (rows.is_closed)
      throw names_->error(
          fmt::format(
              "only a negation of triples reads {}, so it is not clear which rows are meant",
              paper_notation(value)),
          "map it to a triple, and match that with ex:triple");
    rows.terms.push_back(value);
  }
  return numbered_variable("row", number);
}

Atom DataRuleLowering::atom_of(const std::string& relation, const std::vector<Value>& terms,
                               Expressions& tests) {
  Atom atom{relation == vocabulary::triple ? "" : relation};
  for (const Value& value : terms) {
    const bool is_type = atom.relation.empty() && atom.terms.size() == Statement::predicate &&
                         !value.is_deferred() && value.text() == "rdf:type";
    Expression term = lowering_->lower_term(is_type ? rdf_type() : value);
    if (!term.is_constant() && term.variable() == nullptr) {
      Expression own = lowering_->lower_term(numbered_variable("term", computed_terms_++));
      tests.push_back({Operator::equal, {own, std::exchange(term, own)}});
    }
    atom.terms.push_back(std::move(term));
  }
  return atom;
}

Body DataRuleLowering::body_of(const Value& conjunction, RowPart& rows) {
  Body body;
  std::vector<Value> denied;
  for (const Value& part :
       conjunction.is_call_of(filter::all) ? conjunction.items() : std::span(&conjunction, 1)) {
    if (is_atom(part)) {
      const Value atom = without_rows(part, rows);
      body.atoms.push_back(
          atom_of(atom.text(), {atom.items().begin(), atom.items().end()}, body.tests));
    } else if (has_atom(part)) {
      std::ranges::move(alternatives_of(part.items().front()), std::back_inserter(denied));
    } else if (reads_rows(part) && !has_variable(part) && !rows.is_closed) {
      rows.filters.push_back(part);
    } else if (has_variable(part) || !reads_rows(part)) {
      body.tests.push_back(lowering_->lower_test(without_rows(part, rows)));
    } else {
      body.tests.push_back(lowering_->lower_test(with_changed_arguments(
          part, [&](const Value& term) { return without_rows(term, rows); })));
    }
  }
  rows.is_closed = true;
  for (const Value& negation : denied) body.negations.push_back(body_of(negation, rows));
  return body;
}

Statement DataRuleLowering::head_of(ExecutableRule rule, const ExecutableRule& origin) {
  rule.filter.reset();
  Statement head = std::move(lowering_->lower(rule, {}).statements.front());
  head.origin = &origin;
  return head;
}

void DataRuleLowering::add(const ExecutableRule& rule, const ExecutableRule& origin) {
  if (!matches_data(rule)) {
    take_row_rule_(rule, origin);
    return;
  }
  for (const Value& alternative : alternatives_of(rule.filter.value())) {
    names_->enter(origin);
    lowering_->take_variables();
    computed_terms_ = 0;
    RowPart rows;
    ExecutableRule own = rule;
    for (Value& term : own.arguments) term = without_rows(term, rows);
    DataRule lowered{.body = body_of(alternative, rows)};
    lowered.head = head_of(own, origin);
    if (!rows.terms.empty() || !rows.filters.empty()) {
      own.action = &new_predicate("rows");
      own.arguments.clear();
      for (const Value& term : rows.terms) own.arguments.push_back(without_rows(term, rows));
      lowered.body.atoms.insert(lowered.body.atoms.begin(),
                                atom_of(own.action->iri, own.arguments, lowered.body.tests));
      own.arguments = rows.terms;
      own.filter.reset();
      if (!rows.filters.empty()) own.filter = filter::combine(filter::all, rows.filters);
      take_row_rule_(own, origin);
    }
    lowered.variables = lowering_->take_variables();
    rules.push_back(std::move(lowered));
  }
}

void DataRuleLowering::add_aggregate(const std::vector<const ExecutableRule*>& firings) {
  const SolutionColumns solutions(firings, *names_);
  const Builtin& predicate = new_predicate("solutions");
  std::set<std::vector<Value>> done;
  for (std::size_t firing = 0; firing < firings.size(); ++firing) {
    const ExecutableRule& origin = *firings[firing];
    ExecutableRule own = origin;
    own.action = &predicate;
    own.arguments.clear();
    std::vector<Value> pattern;
    for (const SolutionColumns::Column& column : solutions.columns) {
      own.arguments.push_back(column[firing]);
      pattern.push_back(solutions.is_fixed[pattern.size()]
                            ? column[firing]
                            : numbered_variable("v", pattern.size()));
    }
    add(own, origin);
    if (!done.insert(pattern).second) continue;

    names_->enter(origin);
    DataRule grouping;
    grouping.body.atoms.push_back(atom_of(predicate.iri, pattern, grouping.body.tests));
    auto group = solutions.group_columns.begin();
    auto argument = solutions.argument_columns.begin();
    const auto result_of = [&](const Value& call) {
      Value result = numbered_variable("result", grouping.aggregations.size());
      grouping.aggregations.push_back(
          {lowering_->lower_term(result),
           lowering_->lower_term(
               with_changed_arguments(call, [&](const Value&) { return pattern[*argument++]; }))});
      return result;
    };
    own = origin;
    for (Value& term : own.arguments)
      term = with_groups_replaced(term, [&](const Value&) { return pattern[*group++]; }, result_of);
    grouping.head = head_of(std::move(own), origin);
    grouping.variables = lowering_->take_variables();
    rules.push_back(std::move(grouping));
  }
}

}  // namespace rifd2rme
