#include "sparql/planning/repeats.hpp"

#include <algorithm>
#include <ranges>

#include "algebra/properties.hpp"
#include "sparql/planning/branch_joins.hpp"
#include "sparql/planning/derived_tables.hpp"
#include "sparql/planning/entailment.hpp"
#include "sparql/planning/term_identity.hpp"

namespace rifd2rme::sparql {
namespace {

/// What the terms of a solution tell of its row.
struct Revealed {
  Expressions cells;
  Aliases rows;

  [[nodiscard]] bool has(const Expression& cell) const {
    return std::ranges::count(cells, cell) != 0 || std::ranges::includes(rows, aliases_of(cell));
  }
};

bool has_all_rows(const Revealed& revealed, const Branch& branch) {
  return std::ranges::all_of(branch.rows.steps, [&](const JoinStep& step) {
    return revealed.rows.contains(step.table().alias);
  });
}

bool has_all_outputs(const Revealed& revealed, Branch& branch) {
  return std::ranges::all_of(output_cells(branch),
                             [&](const Expression& cell) { return revealed.has(cell); });
}

Revealed revealed_by(const Branch& branch, Planning& planning, bool asks) {
  Revealed revealed{branch.fixed};
  RowKnowledge known{.has_distinct_lexical_forms = [&](const ColumnRef& column) {
    const FormEquality equality =
        planning.values->form_equality(column.description(), column.description());
    const bool is_key_of_subquery =
        column.table->kind == Table::Kind::query && !column.table->primary_key.empty();
    return equality == FormEquality::exact || equality == FormEquality::necessary ||
           column.description().is_hidden || is_key_of_subquery ||
           (asks && planning.facts() != nullptr &&
            planning.facts()->has_distinct_lexical_forms(column));
  }};
  const auto follow = [&] {
    for (const Expression& cell : revealed.cells) {
      if (cell.column() != nullptr) known.lexical_forms.insert(*cell.column());
    }
    revealed.rows = known.rows = determined_aliases(branch.rows, known);
  };
  for (const auto& [variable, binding] : branch.bindings) {
    if (binding.is_certain)
      std::ranges::move(revealed_cells(binding.term, planning), std::back_inserter(revealed.cells));
  }
  follow();
  for (const auto& [variable, binding] : branch.bindings) {
    const auto is_known = [&, &term = binding.term] {
      return std::ranges::all_of(cells_of(term),
                                 [&](const Expression& cell) { return revealed.has(cell); });
    };
    if (!asks || !binding.is_certain || is_known()) continue;
    std::ranges::move(revealed_cells(binding.term, planning, true),
                      std::back_inserter(revealed.cells));
    if (!is_known() && identifies_its_row(binding.term, planning))
      known.rows.merge(aliases_of(binding.term));
    follow();
  }
  return revealed;
}

bool overlaps(const Aliases& some, const Aliases& others) {
  return std::ranges::any_of(some, [&](std::size_t alias) { return others.contains(alias); });
}

/// Takes the tables whose rows are not determined out of a branch, group by group.
class RepeatRemover {
 public:
  RepeatRemover(Branch& branch, const Revealed& revealed, Planning& planning)
      : branch_(&branch), revealed_(&revealed), planning_(&planning) {}

  /// False if it has to leave some.
  bool run() {
    for (Aliases group = next_group(); !group.empty(); group = next_group()) {
      if (!take_out(group)) return false;
    }
    return true;
  }

 private:
  /// Whether it equates a cell with one that a solution reveals. It then ties no rows together.
  [[nodiscard]] bool is_link(const Expression& condition) const {
    return is_identity(condition) && is_known(condition.arguments[0]);
  }

  [[nodiscard]] bool is_known(const Expression& cell) const {
    return revealed_->has(cell) || std::ranges::includes(settled_, aliases_of(cell));
  }

  [[nodiscard]] bool is_open(std::size_t alias) const {
    return !revealed_->rows.contains(alias) && !settled_.contains(alias);
  }

  [[nodiscard]] Aliases next_group() const {
    const std::vector<JoinStep>& steps = branch_->rows.steps;
    const auto last = std::ranges::find_if(steps | std::views::reverse, [&](const JoinStep& step) {
      return !step.only_tests() && is_open(step.table().alias);
    });
    if (last == steps.rend()) return {};
    Aliases group{last->table().alias};
    for (std::size_t size = 0; std::exchange(size, group.size()) != group.size();) {
      for (const Expression& condition : branch_->rows.filter) {
        const Aliases aliases = aliases_of(condition);
        if (!is_link(condition) && overlaps(aliases, group))
          std::ranges::copy_if(aliases, std::inserter(group, group.end()),
                               [&](std::size_t alias) { return is_open(alias); });
      }
    }
    return group;
  }

  /// A branch, cut in two.
  struct Cut {
    Branch group;
    Branch rest;
    Expressions ties;   ///< The conditions between them.
    Expressions given;  ///< The group's cells that the rest reads, apart from those in the ties.
  };

  [[nodiscard]] Cut cut_off(const Aliases& group) const {
    const auto reads_group = [&](const Expression& expression) {
      return overlaps(aliases_of(expression), group);
    };
    Cut cut{.rest = *branch_};
    cut.rest.rows = {};
    for (const bool only_tests : {false, true}) {
      for (const JoinStep& step : branch_->rows.steps) {
        if (step.only_tests() == only_tests)
          (group.contains(step.table().alias) ? cut.group : cut.rest).rows.steps.push_back(step);
      }
    }
    for (const Expression& condition : branch_->rows.filter) {
      const bool is_within = std::ranges::includes(group, aliases_of(condition));
      (!reads_group(condition) ? cut.rest.rows.filter
                               : (is_within ? cut.group.rows.filter : cut.ties))
          .push_back(condition);
    }
    const auto note = [&](const Expression& cell) {
      if (reads_group(cell)) add_once(cut.given, cell);
    };
    cut.rest.for_each_output([&](const Expression& output) { for_each_cell(output, note); });
    for (const JoinStep& step : cut.rest.rows.steps) {
      for (const Expression& condition : step.join.conditions)
        for_each_column(condition, [&](const ColumnRef& column) { note(Expression::of(column)); });
    }
    return cut;
  }

  bool take_out(const Aliases& group) {
    Cut cut = cut_off(group);
    const auto is_inner = [](const JoinStep& step) { return step.is(Join::Kind::inner); };
    if (!std::ranges::all_of(cut.group.rows.steps, is_inner) ||
        !planning_->values->abilities.has_subqueries)
      return false;
    const bool gives_links = std::ranges::any_of(cut.ties, [&](const Expression& tie) {
      return is_link(tie) && overlaps(aliases_of(tie.arguments[0]), group);
    });
    if (!cut.given.empty() || gives_links) return read_distinct(std::move(cut), group);

    std::ranges::move(cut.ties, std::back_inserter(cut.group.rows.filter));
    if (cut.rest.rows.steps.empty() || !is_inner(cut.rest.rows.steps.front())) {
      Branch first;
      give_a_table(first, *planning_);
      put_first(std::move(first), cut.rest);
    }
    add_semi_join(cut.rest, std::move(cut.group), Join::Kind::semi, *planning_);
    *branch_ = std::move(cut.rest);
    return true;
  }

  bool read_distinct(Cut cut, const Aliases& group) {
    const auto is_own = [&](const Expression& cell) {
      return std::ranges::includes(group, aliases_of(cell));
    };
    if (!std::ranges::all_of(cut.ties, [&](const Expression& tie) { return is_link(tie); }) ||
        !std::ranges::all_of(
            cut.given, [&](const Expression& cell) { return is_own(cell) && is_known(cell); }))
      return false;
    for (const Expression& tie : cut.ties)
      add_once(cut.given, tie.arguments[is_own(tie.arguments[0]) ? 0 : 1]);
    cut.group.tests = cut.given;
    std::optional<Branch> distinct = with_distinct_cells(std::move(cut.group), *planning_, true);
    if (!distinct) return false;

    const Expressions columns = std::move(distinct->tests);
    const auto read_columns = [&](Expression& use) { replace_cells(use, cut.given, columns); };
    std::erase_if(cut.rest.fixed, [&](const Expression& cell) {
      return is_own(cell) && std::ranges::count(cut.given, cell) == 0;
    });
    std::ranges::move(cut.ties, std::back_inserter(cut.rest.rows.filter));
    cut.rest.for_each_output(read_columns);
    for (Expressions* uses : {&cut.rest.rows.filter, &cut.rest.fixed})
      std::ranges::for_each(*uses, read_columns);
    for (JoinStep& step : cut.rest.rows.steps)
      std::ranges::for_each(step.join.conditions, read_columns);
    put_first(std::move(*distinct), cut.rest);
    *branch_ = std::move(cut.rest);
    return true;
  }

  /// `first` has one table, whose row each solution determines.
  void put_first(Branch first, Branch& rest) {
    settled_.insert(first.rows.steps.front().table().alias);
    rest.rows.steps.insert(rest.rows.steps.begin(), std::move(first.rows.steps.front()));
    rest.fixed.insert(rest.fixed.end(), first.fixed.begin(), first.fixed.end());
  }

  Branch* branch_;
  const Revealed* revealed_;
  Planning* planning_;
  Aliases settled_;  ///< The derived tables that have been made.
};

}  // namespace

bool has_no_repeats(const Branch& branch, Planning& planning, bool asks) {
  return branch.is_joinable() && has_all_rows(revealed_by(branch, planning, asks), branch);
}

bool remove_repeats(Branch& branch, Planning& planning, bool harmless) {
  if (!branch.is_joinable()) return false;
  if (has_no_repeats(branch, planning, false)) return true;
  if (harmless && branch.rows.steps.size() == 1) return false;
  Revealed revealed = revealed_by(branch, planning, true);
  if (has_all_rows(revealed, branch)) return true;

  make_canonical(branch, revealed.rows);
  revealed = revealed_by(branch, planning, true);
  const bool are_cells_enough = has_all_outputs(revealed, branch);
  if (RepeatRemover(branch, revealed, planning).run()) return true;
  std::optional<Branch> distinct =
      harmless || !are_cells_enough ? std::nullopt : with_distinct_cells(branch, planning, true);
  if (distinct) branch = std::move(*distinct);
  return distinct.has_value();
}

}  // namespace rifd2rme::sparql
