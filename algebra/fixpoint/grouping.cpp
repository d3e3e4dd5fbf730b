#include "algebra/fixpoint/grouping.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>

#include "algebra/functions/aggregates.hpp"
#include "algebra/functions/names.hpp"

namespace rifd2rme::fixpoint {
namespace {

/// A row for each solution, with the terms of these variables.
Tuples solutions_of(const std::vector<std::size_t>& variables, const MatchPlan& plan,
                    BodyMatcher& matcher) {
  Tuples solutions(variables.size());
  std::vector<TermId> row(variables.size());
  matcher.start(plan);
  matcher.run([&] {
    for (std::size_t i = 0; i < row.size(); ++i) row[i] = matcher.registers[variables[i]];
    solutions.append(row, 1);
    return true;
  });
  return solutions;
}

/// Of terms that have one value, the group takes the first in the order of their text.
TermId spelling_in(const Tuples& solutions, const std::vector<RowNumber>& group, std::size_t column,
                   const Dictionary& terms) {
  TermId least = solutions[group.front()][column];
  for (const RowNumber row : group) {
    const TermId own = solutions[row][column];
    if (own != least && terms.value(own) < terms.value(least)) least = own;
  }
  return least;
}

Value result_of(const Expression& call, const Tuples& solutions,
                const std::vector<RowNumber>& group, std::size_t first_column,
                const Dictionary& terms) {
  if (call.is_call_of(vocabulary::count)) return Value::integer(std::ssize(group));
  std::vector<std::vector<Value>> rows(group.size());
  for (std::size_t i = 0; i < group.size(); ++i) {
    for (std::size_t argument = 0; argument < call.arguments.size(); ++argument)
      rows[i].push_back(terms.value(solutions[group[i]][first_column + argument]));
  }
  return aggregate(*call.function(), std::move(rows));
}

/// The first solution of a faulty group that is a fault by itself, and else its first.
std::pair<RowNumber, Error> culprit_of(const Error& fault, const Expression& call,
                                       const Tuples& solutions, const std::vector<RowNumber>& group,
                                       std::size_t first_column, const Dictionary& terms) {
  for (const RowNumber row : std::views::reverse(group)) {
    try {
      result_of(call, solutions, {row}, first_column, terms);
    } catch (const Error& own) {
      return {row, own};
    }
  }
  return {group.back(), fault};
}

}  // namespace

std::vector<std::size_t> grouping_variables(const DataRule& rule) {
  std::vector<std::size_t> variables;
  for (const Expression& term : rule.head.terms) {
    for_each_part(term, [&](const Expression& part) {
      if (part.variable() != nullptr &&
          std::ranges::count(rule.aggregations, part, &Aggregation::result) == 0 &&
          std::ranges::count(variables, part.variable()->number) == 0)
        variables.push_back(part.variable()->number);
    });
  }
  return variables;
}

void for_each_group(const DataRule& rule, TupleStore& store, BodyMatcher& matcher,
                    const MatchPlan& conclusion, const std::function<void()>& visit) {
  Dictionary& terms = store.terms();
  std::vector<std::size_t> variables = grouping_variables(rule);
  Columns key(variables.size());
  std::iota(key.begin(), key.end(), 0);
  for (const Aggregation& aggregation : rule.aggregations) {
    for (const Expression& argument : aggregation.call.arguments)
      variables.push_back(argument.variable()->number);
  }
  MatchPlan plan = plan_match({&rule.body, rule.variables}, store);
  plan.prepare(terms);
  const Tuples solutions = solutions_of(variables, plan, matcher);
  std::map<RowNumber, Error> faults;  // By the solution that is blamed.
  TupleIndex groups(solutions, key, terms);
  groups.catch_up();
  matcher.start(conclusion);
  std::vector<RowNumber> group;
  groups.for_each_chain([&](RowNumber first) {
    group.clear();
    for (RowNumber row = first; row != no_row; row = groups.next(row)) group.push_back(row);
    for (const std::size_t column : key)
      matcher.registers[variables[column]] = spelling_in(solutions, group, column, terms);
    std::size_t column = key.size();
    for (const auto& [result, call] : rule.aggregations) {
      try {
        matcher.registers[result.variable()->number] =
            terms.intern(result_of(call, solutions, group, column, terms));
      } catch (const Error& error) {
        faults.insert(culprit_of(error, call, solutions, group, column, terms));
        return;
      }
      column += call.arguments.size();
    }
    visit();
  });
  if (faults.empty() || !matcher.on_fault) return;
  // The solutions come again in the same order, so that a fault is told while its own is matched.
  RowNumber solution = 0;
  matcher.start(plan);
  matcher.run([&] {
    if (const auto fault = faults.find(solution++); fault != faults.end())
      matcher.on_fault(fault->second);
    return true;
  });
}

}  // namespace rifd2rme::fixpoint
