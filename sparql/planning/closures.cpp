#include "sparql/planning/closures.hpp"

#include <algorithm>

#include "sparql/functions/functions.hpp"
#include "sparql/planning/branch_joins.hpp"
#include "sparql/planning/derived_tables.hpp"
#include "sparql/planning/term_identity.hpp"
#include "sparql/planning/translator.hpp"

namespace rifd2rme::sparql {
namespace {

/// A branch's bindings for the two variables, under these two names.
Bindings ends_as(const Branch& branch, std::pair<Variable, Variable> ends,
                 std::pair<Variable, Variable> names) {
  return {{names.first, branch.bindings.at(ends.first)},
          {names.second, branch.bindings.at(ends.second)}};
}

class Closure {
 public:
  Closure(const op::Reach& wanted, Branch edges, Planning& planning)
      : wanted_(&wanted), edges_(closed(std::move(edges), planning)), planning_(&planning) {}

  [[nodiscard]] bool suits_sql() const {
    if (!edges_.is_exact() || !edges_.bindings.contains(wanted_->edge_start) ||
        !edges_.bindings.contains(wanted_->edge_end))
      return false;
    const Binding& start = edges_.bindings.at(wanted_->edge_start);
    const Binding& end = edges_.bindings.at(wanted_->edge_end);
    const Expressions cells = cells_of(end.term);
    const std::optional<GroupingCells> grouping = grouping_cells(cells, *planning_);
    return start.is_certain && end.is_certain &&
           signature_of(start.term) == signature_of(end.term) && !cells.empty() &&
           revealed_cells(end.term, *planning_).size() == cells.size() && grouping &&
           grouping->is_exact && std::equal(cells.begin(), cells.end(), grouping->cells.begin());
  }

  /// Adds the solutions that come of those of `starts`. False if SQL cannot.
  bool add(const Branch& starts, Branches& all) const {
    const auto from = starts.bindings.find(wanted_->from);
    if (from == starts.bindings.end() || !from->second.is_certain) return false;
    if (wanted_->includes_start) all.emplace_back(starts).bindings[wanted_->to] = from->second;
    if (!may_be_same(from->second.term, edges_.bindings.at(wanted_->edge_start).term)) return true;

    const std::optional<Branch> first = first_edges(starts);
    if (first && first->is_empty()) return true;
    std::optional<Branch> pairs = first ? pairs_from(*first) : std::nullopt;
    if (pairs && wanted_->includes_start)
      add_test(*pairs,
               pairs->with_terms(call_of("!", call_of("SAMETERM", variable_named(wanted_->from),
                                                      variable_named(wanted_->to)))),
               *planning_);
    std::optional<Branch> both =
        pairs ? inner_join(starts, std::move(*pairs), *planning_) : std::nullopt;
    if (both) all.push_back(std::move(*both));
    return both.has_value();
  }

 private:
  [[nodiscard]] Branch edges_between(Variable start, Variable end) const {
    Branch edges = with_new_aliases(edges_, *planning_);
    edges.bindings = ends_as(edges, {wanted_->edge_start, wanted_->edge_end}, {start, end});
    return edges;
  }

  [[nodiscard]] std::optional<Branch> first_edges(const Branch& starts) const {
    Branch nodes = closed(with_new_aliases(starts, *planning_), *planning_);
    nodes.keep({wanted_->from});
    nodes.tests.clear();
    return semi_join(edges_between(wanted_->from, wanted_->to), std::move(nodes), {},
                     Join::Kind::semi, *planning_);
  }

  [[nodiscard]] Node projection_of(const Branch& pairs) const {
    Expressions cells = cells_of(pairs.bindings.at(wanted_->from).term);
    std::ranges::move(cells_of(pairs.bindings.at(wanted_->to).term), std::back_inserter(cells));
    return applied_to(pairs.tree(),
                      Project{grouping_cells(cells, *planning_).value().cells, !wanted_->repeats});
  }

  /// The bindings of `model`, read from the first columns of the table.
  [[nodiscard]] Bindings read_from(const AliasedTable& table, Bindings model) const {
    std::size_t number = 0;
    for (const Variable end : {wanted_->from, wanted_->to})
      for_each_cell(model.at(end).term, [&](Expression& cell) { cell = table.column(number++); });
    return model;
  }

  [[nodiscard]] std::optional<Branch> pairs_from(const Branch& first) const {
    std::vector<Node> projections{projection_of(first)};
    const AliasedTable table =
        new_derived_table(projections.front().as<Project>()->cells, *planning_, true);
    planning_->plan().derived_tables.back().primary_key.resize(
        2 * cells_of(first.bindings.at(wanted_->to).term).size());
    if (wanted_->repeats) {
      const AliasedTable itself{planning_->new_alias(), table.table};
      Branch so_far;
      so_far.rows.steps.push_back({{}, {TableRows{itself.alias, itself.table}}});
      so_far.bindings = read_from(itself, first.bindings);
      so_far.bindings =
          ends_as(so_far, {wanted_->from, wanted_->to}, {wanted_->from, wanted_->edge_start});
      const std::optional<Branch> longer = inner_join(
          std::move(so_far), edges_between(wanted_->edge_start, wanted_->to), *planning_);
      if (!longer || longer->is_empty()) return std::nullopt;
      projections.push_back(projection_of(*longer));
    }
    Branch pairs = branch_over(table, std::move(projections), wanted_->repeats);
    pairs.bindings = read_from(table, first.bindings);
    return pairs;
  }

  const op::Reach* wanted_;
  Branch edges_;
  Planning* planning_;
};

std::optional<Branches> reach_in_sql(const op::Reach& wanted, const Pattern& starts,
                                     const Pattern& edges, Planning& planning) {
  if (!is_all_sql(starts) || !is_all_sql(edges)) return std::nullopt;
  const Branches kinds = with_like_ones_united(branches_of(edges), planning);
  if (kinds.size() != 1) return std::nullopt;
  const Closure closure(wanted, kinds.front(), planning);
  Branches all;
  const bool is_done =
      closure.suits_sql() && std::ranges::all_of(branches_of(starts), [&](const Branch& some) {
        return closure.add(some, all);
      });
  return is_done ? std::optional(std::move(all)) : std::nullopt;
}

}  // namespace

Pattern reach(const op::Reach& wanted, Pattern starts, Pattern edges, Planning& planning) {
  if (std::optional<Branches> all = reach_in_sql(wanted, starts, edges, planning))
    return pattern_of(std::move(*all));
  return pattern_of(wanted, std::move(starts), std::move(edges));
}

}  // namespace rifd2rme::sparql
