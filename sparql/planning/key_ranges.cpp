#include "sparql/planning/key_ranges.hpp"

#include <algorithm>

#include "sparql/planning/entailment.hpp"
#include "sparql/planning/sql_expressions.hpp"

namespace rifd2rme::sparql {
namespace {

/// The branch without its second table, which `link` joins to the first.
std::optional<Branch> without_join(Branch branch, const Expression& link, Planning& planning) {
  const std::size_t target = branch.rows.steps[1].table().alias;
  const std::size_t key_side = link.arguments[0].column()->alias == target ? 0 : 1;
  const Expression& key = link.arguments[key_side];
  const Expression& from = link.arguments[1 - key_side];
  bool is_read = key.column()->alias != target || from.column()->alias == target;
  const Entailment known(branch.rows);
  const auto read_from_first = [&](Expression& use) {
    use = known.canonical(std::move(use));
    is_read = is_read || aliases_of(use).contains(target);
  };
  std::erase(branch.rows.filter, link);
  branch.for_each_output(read_from_first);
  std::ranges::for_each(branch.rows.filter, read_from_first);
  const std::optional<IntegerRange> range =
      is_read || planning.facts() == nullptr
          ? std::nullopt
          : planning.facts()->integer_keys(*from.column(), *key.column());
  if (!range || !range->is_dense()) return std::nullopt;

  branch.rows.steps.pop_back();
  branch.require(
      sql_condition("{0} BETWEEN {1} AND {2}", {from, Expression::of(Value::integer(range->min)),
                                                Expression::of(Value::integer(range->max))}));

  return branch;
}

}  // namespace

void test_keys_by_range(Branch& branch, Planning& planning) {
  const auto is_table = [](const JoinStep& step) {
    return step.is(Join::Kind::inner) && step.source.inputs.empty() &&
           step.table().table->kind == Table::Kind::table;
  };
  // SQLite finds a row by its number as fast as it tests a range and a type.
  if (planning.values->abilities.is_embedded || branch.narrowness != Narrowness::none ||
      branch.slice || !branch.order.empty() || !branch.is_exact() || !branch.fixed.empty() ||
      branch.rows.steps.size() != 2 || !std::ranges::all_of(branch.rows.steps, is_table))
    return;
  const auto link = std::ranges::find_if(branch.rows.filter, is_identity);
  if (link == branch.rows.filter.end()) return;
  if (std::optional<Branch> shorter = without_join(branch, *link, planning))
    branch = std::move(*shorter);
}

}  // namespace rifd2rme::sparql
