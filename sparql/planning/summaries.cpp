#include "sparql/planning/summaries.hpp"

#include <algorithm>

#include "sparql/functions/functions.hpp"
#include "sparql/planning/derived_tables.hpp"
#include "sparql/planning/key_ranges.hpp"
#include "sparql/planning/modifiers.hpp"
#include "sparql/planning/set_functions.hpp"
#include "sparql/planning/shared_scans.hpp"
#include "sparql/planning/term_identity.hpp"

namespace rifd2rme::sparql {
namespace {

Variable variable_of(const Expression& expression) {
  return std::get<RuleVariable>(expression.head).number;
}

/// The branch's terms for the variables that the keys read.
Bindings keys_of(const op::Group& group, const Branch& branch, Planning& planning) {
  Bindings keys;
  for (const Assignment& key : group.keys) {
    const auto found = branch.bindings.find(variable_of(key.expression));
    if (found != branch.bindings.end())
      keys[found->first] = {reduced(found->second.term, branch, planning),
                            found->second.is_certain};
  }
  return keys;
}

Expressions cells_in(const Bindings& bindings) {
  Expressions cells;
  for (const auto& [variable, binding] : bindings)
    for_each_cell(binding.term, [&](const Expression& cell) { add_once(cells, cell); });
  return cells;
}

/// Whether rows with the same terms have the same cells.
bool shows_its_cells(const Binding& binding, Planning& planning) {
  const std::size_t count = cells_of(binding.term).size();
  return revealed_cells(binding.term, planning).size() == count &&
         (binding.is_certain || count == 1);
}

/// Makes `branch` a derived table of groups. Its outputs are made of `keys` and of aggregates.
Branch grouped(Branch branch, const Expressions& keys, const GroupingCells& grouping,
               Planning& planning) {
  Project selected{grouping.cells, false, grouping.cells.size()};
  Expressions cells = keys;
  cells.resize(grouping.cells.size());
  for (const Expression& cell : output_cells(branch)) {
    if (std::ranges::count(keys, cell) == 0) cells.push_back(selected.cells.emplace_back(cell));
  }
  if (selected.cells.empty()) selected.cells.push_back(count_where(always()));
  const AliasedTable table = new_derived_table(selected.cells, planning);
  Branch groups = branch_over(table, {applied_to(branch.tree(), std::move(selected))});
  Expressions columns;
  columns.reserve(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) columns.push_back(table.column(i));
  static_cast<Output&>(groups) = std::move(static_cast<Output&>(branch));
  groups.other_outputs = std::move(branch.other_outputs);
  groups.for_each_output([&](Expression& output) { replace_cells(output, cells, columns); });
  groups.narrowness = keys.empty() ? Narrowness::by_index : branch.narrowness;

  Key& key = planning.plan().derived_tables.back().primary_key;
  while (grouping.is_exact && key.size() < std::max<std::size_t>(keys.size(), 1))
    key.push_back(key.size());
  if (keys.empty()) groups.fixed.push_back(table.column(0));
  return groups;
}

std::optional<Branch> whole_groups(const op::Group& group, Branch branch, Planning& planning) {
  const Bindings keys = keys_of(group, branch, planning);
  const Expressions cells = cells_in(keys);
  const std::optional<GroupingCells> grouping = grouping_cells(cells, planning);
  if (!grouping || !grouping->is_exact || !std::ranges::all_of(keys, [&](const auto& entry) {
        return shows_its_cells(entry.second, planning);
      }))
    return std::nullopt;

  Bindings results;
  for (const Assignment& key : group.keys) {
    if (keys.contains(variable_of(key.expression)))
      results[key.variable] = keys.at(variable_of(key.expression));
  }
  for (const SetFunction& function : group.functions) {
    const std::optional<SqlAggregate> aggregate =
        aggregate_in_sql(function, branch, always(), !group.keys.empty(), planning);
    if (!aggregate || aggregate->may_fail) return std::nullopt;
    results[function.result] = {aggregate->result, function.kind == SetFunction::Kind::count};
  }
  branch.bindings = std::move(results);
  // With no GROUP BY, SQL gives a row even for no rows.
  if (cells.empty() && !group.keys.empty())
    branch.tests = {sql_condition("{0} > 0", {count_where(always())})};
  Branch groups = grouped(std::move(branch), cells, *grouping, planning);
  for (Expression& test : std::exchange(groups.tests, {})) groups.require(std::move(test));
  return groups;
}

class PartialGroups {
 public:
  PartialGroups(const op::Group& group, Planning& planning)
      : group_(&group), planning_(&planning) {}

  bool may_fail = false;

  /// Whether its rows can be counted beside those of others, in one scan.
  [[nodiscard]] bool is_only_counted(const Branch& branch) const {
    return cells_in(keys_of(*group_, branch, *planning_)).empty() &&
           std::ranges::all_of(group_->functions, [&](const SetFunction& function) {
             const auto aggregate =
                 function.kind == SetFunction::Kind::count
                     ? aggregate_in_sql(function, branch, always(), true, *planning_)
                     : std::nullopt;
             return aggregate && aggregate->can_be_partial;
           });
  }

  /// Nothing where that would gain nothing.
  std::optional<Branch> of(const SharedScan& scan) {
    Branch whole;
    whole.rows = scan.rows;
    Expressions cells;
    bool is_failing = false;
    for (const Branch& member : scan.members) {
      Output output{keys_of(*group_, member, *planning_)};
      const Expression condition = all_hold(member.rows.filter);
      Branch rows = member;
      rows.rows = scan.rows;
      Bindings by = output.bindings;
      for (const SetFunction& function : group_->functions) {
        if (!add(function, rows, condition, output, by, is_failing)) return std::nullopt;
      }
      cells = cells_in(by);
      // With no GROUP BY, SQL gives a row even for no rows. A count of 0 is false.
      if (cells.empty()) output.tests = {natural_term(count_where(condition))};
      whole.other_outputs.push_back(std::move(output));
    }
    const std::optional<GroupingCells> grouping = grouping_cells(cells, *planning_);
    if (!grouping) return std::nullopt;
    may_fail = may_fail || is_failing;
    static_cast<Output&>(whole) = std::move(whole.other_outputs.back());
    whole.other_outputs.pop_back();
    return grouped(std::move(whole), cells, *grouping, *planning_);
  }

 private:
  /// `by` gets what has to be grouped by.
  bool add(const SetFunction& function, const Branch& branch, const Expression& condition,
           Output& output, Bindings& by, bool& is_failing) const {
    const std::optional<SqlAggregate> aggregate =
        aggregate_in_sql(function, branch, condition, true, *planning_);
    if (aggregate && aggregate->can_be_partial) {
      if (function.argument)
        output.bindings[variable_of(*function.argument)] = {aggregate->argument, false};
      if (aggregate->count) output.bindings[function.count.value()] = {*aggregate->count};
      if (aggregate->total) output.bindings[function.total.value()] = {*aggregate->total, false};
      is_failing = is_failing || aggregate->may_fail;
      return true;
    }
    if (planning_->values->abilities.is_embedded || !function.argument) return false;
    const auto argument = branch.bindings.find(variable_of(*function.argument));
    if (argument != branch.bindings.end()) by.insert(*output.bindings.insert(*argument).first);
    output.bindings[function.count.value()] = {natural_term(count_where(condition))};
    return true;
  }

  const op::Group* group_;
  Planning* planning_;
};

/// An aggregate that depends on the order of the solutions keeps that of a subquery.
bool can_be_grouped(const Pattern& part, const op::Group& group, const Planning& planning) {
  const auto* rows = part.as<op::Rows>();
  const auto minds_order = [](const SetFunction& one) {
    return one.kind == SetFunction::Kind::concatenation || one.kind == SetFunction::Kind::sample;
  };
  return rows != nullptr && planning.values->abilities.has_subqueries && rows->branch->is_exact() &&
         !rows->branch->rows.steps.empty() &&
         (rows->branch->order.empty() || std::ranges::none_of(group.functions, minds_order));
}

/// A copy that shares no branch with the original.
Pattern deep_copy(Pattern pattern) {
  if (auto* rows = pattern.as<op::Rows>()) rows->branch = std::make_shared<Branch>(*rows->branch);
  for (Pattern& input : pattern.inputs) input = deep_copy(std::move(input));
  return pattern;
}

}  // namespace

Pattern summarised(Pattern planned, op::Group group, Planning& planning) {
  for (Pattern& part :
       planned.as<op::Union>() == nullptr ? std::span(&planned, 1) : planned.inputs) {
    if (const auto* rows = part.as<op::Rows>()) test_keys_by_range(*rows->branch, planning);
  }
  if (can_be_grouped(planned, group, planning)) {
    if (std::optional<Branch> groups =
            whole_groups(group, closed(*planned.as<op::Rows>()->branch, planning), planning))
      return pattern_of(Branches{std::move(*groups)});
  }
  for (SetFunction& function : group.functions) {
    function.count = planning.new_variable();
    function.total = planning.new_variable();
  }

  PartialGroups partial(group, planning);
  std::vector<Pattern> parts;
  std::vector<SharedScan> scans;
  Branches counted;
  for (const Pattern& part :
       planned.as<op::Union>() == nullptr ? std::span(&planned, 1) : planned.inputs) {
    if (!can_be_grouped(part, group, planning)) {
      parts.push_back(deep_copy(part));
    } else if (Branch branch = closed(*part.as<op::Rows>()->branch, planning);
               partial.is_only_counted(branch)) {
      counted.push_back(std::move(branch));
    } else {
      scans.push_back(shared_scans({std::move(branch)}).front());
    }
  }
  std::ranges::move(shared_scans(std::move(counted)), std::back_inserter(scans));
  for (SharedScan& scan : scans) {
    std::optional<Branch> groups = partial.of(scan);
    parts.push_back(pattern_of(Branches{groups ? std::move(*groups) : std::move(scan).as_one()}));
  }
  Pattern whole = pattern_of(std::move(group), union_of(std::move(parts)));
  if (partial.may_fail) whole.inputs.push_back(std::move(planned));
  return whole;
}

}  // namespace rifd2rme::sparql
