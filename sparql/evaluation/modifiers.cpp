#include "sparql/evaluation/modifiers.hpp"

#include <algorithm>
#include <list>
#include <numeric>

namespace rifd2rme::sparql {
namespace {

/// The place of each term of the column in the order of ORDER BY. Equal values share one.
std::unordered_map<TermId, std::size_t> ranks_of(const TermRows& keys, std::size_t column,
                                                 Context& context) {
  std::unordered_map<TermId, std::size_t> ranks{{unbound, 0}};
  // Rounding can make the order of numbers inconsistent, which a list's sort survives.
  std::list<TermId> terms;
  for (std::size_t row = 0; row < keys.size(); ++row) {
    if (ranks.try_emplace(keys[row][column]).second) terms.push_back(keys[row][column]);
  }
  const auto is_before = [&](TermId a, TermId b) {
    context.budget.spend();
    return precedes(context[a], context[b]);
  };
  terms.sort(is_before);
  std::size_t rank = 0;
  for (TermId last = unbound; const TermId term : terms) {
    if (last == unbound || is_before(last, term)) ++rank;
    ranks[term] = rank;
    last = term;
  }
  return ranks;
}

std::vector<std::uint32_t> sorted_order(const TermRows& keys,
                                        const std::vector<bool>& is_descending, Context& context) {
  constexpr std::size_t bytes_a_row = 96;
  Claim claim(context.budget);
  claim.add(keys.size() * bytes_a_row);
  std::vector<std::uint32_t> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<std::pair<std::size_t, std::size_t>> places(keys.size());
  for (std::size_t column = is_descending.size(); column-- > 0;) {
    const auto ranks = ranks_of(keys, column, context);
    for (std::size_t i = 0; i < order.size(); ++i) {
      const std::size_t rank = ranks.at(keys[order[i]][column]);
      places[order[i]] = {is_descending[column] ? ~rank : rank, i};
    }
    std::ranges::sort(order, {}, [&](std::uint32_t row) { return places[row]; });
    context.budget.check_time();
  }
  return order;
}

}  // namespace

void apply_modifiers(const Pattern& pattern, const std::function<void(const Emit&)>& produce,
                     FormulaEvaluator& expressions, Context& context, const Emit& emit) {
  if (pattern.limit == 0) return;
  TermRows seen(pattern.variables.size(), context.budget);
  std::uint64_t count = 0;
  Solution result;
  const auto pass_on = [&](std::span<const TermId> row) {
    if ((pattern.is_distinct && !seen.insert(row).second) || ++count <= pattern.offset) return true;
    for (std::size_t i = 0; i < row.size(); ++i) result[pattern.variables[i]] = row[i];
    return emit(result) && count - pattern.offset < pattern.limit;
  };
  TermRows rows(pattern.variables.size(), context.budget);
  TermRows keys(pattern.expressions.size(), context.budget);
  Solution row;
  produce([&](const Solution& solution) {
    result.resize(solution.size());
    project(solution, pattern.variables, row);
    if (pattern.expressions.empty()) return pass_on(row);
    rows.add(row);
    row.clear();
    for (const Expression& key : pattern.expressions)
      row.push_back(expressions.term(key, solution));
    keys.add(row);
    return true;
  });
  for (const std::uint32_t number : sorted_order(keys, pattern.is_descending, context)) {
    if (!pass_on(rows[number])) return;
  }
}

}  // namespace rifd2rme::sparql
