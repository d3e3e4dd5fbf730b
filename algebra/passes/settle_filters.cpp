#include <algorithm>
#include <utility>

#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"
#include "algebra/term_shape.hpp"

namespace rifd2rme {
namespace {

/// The cells that have a value wherever there is a statement.
Expressions implied_cells(const Statement& unfiltered, const JoinChain& chain) {
  Expressions cells;
  for (const Expression* cell : unfiltered.needed_cells()) cells.push_back(*cell);
  const Aliases present = present_aliases(chain, unfiltered);
  for (const JoinStep& step : chain.steps) {
    if (!present.contains(step.table().alias)) continue;
    for (const JoinKey& key : join_keys_of(step)) cells.push_back(Expression::of(key.own));
  }
  return cells;
}

/// The filter's answer, if that is the same for all rows that give terms. Else it trims the filter.
std::optional<bool> settle(Expression& filter, const Expressions& implied) {
  std::vector<Expression>& parts = filter.arguments;
  if (filter.is(Operator::has_value) && std::ranges::count(implied, parts[0]) != 0) return true;
  // Only IRIs are equal just when their text is.
  if (filter.is(Operator::equal) &&
      (parts[0].constant().is_iri() || parts[1].constant().is_iri()) &&
      !TermShape(parts[0]).may_equal(TermShape(parts[1]))) {
    return false;
  }
  if (filter.is(Operator::negation)) {
    const std::optional<bool> inner = settle(parts[0], implied);
    return inner ? std::optional(!*inner) : std::nullopt;
  }
  if (!filter.is(Operator::all) && !filter.is(Operator::any)) return std::nullopt;
  const bool neutral = filter.is(Operator::all);
  std::vector<Expression> open;
  for (Expression part : parts) {
    const std::optional<bool> answer = settle(part, implied);
    if (answer && *answer != neutral) return answer;
    if (!answer) open.push_back(std::move(part));
  }
  parts = std::move(open);
  return parts.empty() ? std::optional(neutral) : std::nullopt;
}

}  // namespace

void settle_filters(Constructs& constructs) {
  for (Construct& construct : constructs) {
    const OpenConstruct open(construct);
    for (Statement& statement : std::exchange(construct.statements, {})) {
      std::optional<Expression> filter = std::exchange(statement.filter, std::nullopt);
      const std::optional<bool> answer =
          filter ? settle(*filter, implied_cells(statement, open.chain)) : true;
      if (answer == false) continue;
      if (!answer) {
        statement.filter = std::move(filter);
      } else if (filter) {
        construct.note("settle-filters: tests that hold for every row are left out");
      }
      construct.statements.push_back(std::move(statement));
    }
  }
  std::erase_if(constructs,
                [](const Construct& construct) { return construct.statements.empty(); });
}

void simplify_constructs(Constructs& constructs) {
  settle_filters(constructs);
  for (Construct& construct : constructs) remove_self_joins(construct);
  settle_filters(constructs);
}

}  // namespace rifd2rme
