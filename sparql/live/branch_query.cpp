#include "sparql/live/branch_query.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/splitter/sql_translation.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::live {
namespace {

/// The one cell of a term that is an integer column as it stands.
const Expression* integer_cell(const Branch& branch, TermPosition position) {
  const std::optional<TermTemplate>& form = branch.shape(position).form();
  if (!form || form->texts != std::vector<std::string>(2) ||
      (!form->is_natural && form->shape.type() != Datatype::integer) ||
      form->holes[0].cell.description().kind != SqlKind::integer)
    return nullptr;
  return &form->holes[0].cell;
}

/// The variable that is this cell and nothing else, if only its sum is wanted.
std::optional<sparql::Variable> summed_variable(const Branch& branch,
                                                const sparql::BasicPattern& pattern,
                                                const Expression& cell) {
  for (const sparql::Variable variable : pattern.summed) {
    const auto positions = branch.positions.find(variable);
    if (positions == branch.positions.end() || positions->second.size() != 1) continue;
    const Expression* own = integer_cell(branch, positions->second[0]);
    if (own != nullptr && *own == cell) return variable;
  }
  return std::nullopt;
}

class Narrower {
 public:
  Narrower(const Branch& branch, const Dialect& dialect) : branch_(&branch), dialect_(&dialect) {}

  LookUp result;

  /// False if the place cannot hold the term.
  bool require(TermPosition position, const Value& term) {
    return result.require(branch_->shape(position), term, *dialect_);
  }

  /// False if the place cannot pass the filter.
  bool restrict(TermPosition position, const sparql::Restriction& restriction) {
    const Value& constant = restriction.constant;
    const bool is_equation = restriction.relation == "=";
    if (is_equation && constant.is_iri()) return require(position, constant);
    const std::optional<TermTemplate>& form = branch_->shape(position).form();
    if (!form || !form->shape.is_literal()) return true;
    if (is_equation && constant.type() == Datatype::string &&
        form->shape.type() == Datatype::string)
      return require(position, constant);
    const std::optional<std::int64_t> number = constant.small_integer();
    const Expression* cell = integer_cell(*branch_, position);
    if (!number || cell == nullptr || cell->description().exact_as.empty()) return true;
    if (auto condition = dialect_->compares(cell_in_sql(*cell, *dialect_), restriction.relation,
                                            sql::parameter(*number)))
      result.conditions.push_back(std::move(*condition));
    return true;
  }

 private:
  const Branch* branch_;
  const Dialect* dialect_;
};

}  // namespace

std::optional<LookUp> narrow(const Branch& branch, const sparql::BasicPattern& pattern,
                             const sparql::Solution& input, const sparql::Context& context,
                             const Dialect& dialect) {
  Narrower narrower(branch, dialect);
  bool is_possible = true;
  for (std::size_t statement = 0; statement < pattern.quads.size(); ++statement) {
    for (std::size_t term = 0; term < pattern.quads[statement].size(); ++term) {
      const sparql::PatternTerm& slot = pattern.quads[statement][term];
      if (slot.constant || pattern.bound.contains(slot.variable))
        is_possible =
            is_possible &&
            narrower.require({statement, term},
                             slot.constant ? *slot.constant : context[input[slot.variable]]);
    }
  }
  for (const auto& [variable, positions] : branch.positions) {
    const auto fixed = std::ranges::find_if(positions, [&](TermPosition position) {
      return branch.shape(position).constant().has_value();
    });
    for (const TermPosition position :
         fixed == positions.end() ? std::span<const TermPosition>() : positions)
      is_possible =
          is_possible && narrower.require(position, branch.shape(*fixed).constant().value());
  }
  for (const sparql::Restriction& restriction : pattern.restrictions) {
    if (const auto positions = branch.positions.find(restriction.variable);
        positions != branch.positions.end())
      is_possible = is_possible && narrower.restrict(positions->second[0], restriction);
  }
  return is_possible ? std::optional(std::move(narrower.result)) : std::nullopt;
}

BranchQuery query_of(const Branch& branch, std::vector<Statement> wanted,
                     const sparql::BasicPattern& pattern, const LookUp& look_up,
                     const Dialect& dialect) {
  static const Column count_column{.kind = SqlKind::integer};
  Expressions uses;
  for (const Statement& statement : wanted) {
    for_each_expression(statement, [&](const Expression& expression) {
      for_each_cell(expression, [&](const Expression& cell) { uses.push_back(cell); });
    });
  }
  BranchQuery query{
      split({JoinChain(branch.rows).tree(), std::move(wanted)}, dialect, {.watches_rows = false})};
  sql::Select& select = query.rows.select;
  select.where.insert(select.where.end(), look_up.conditions.begin(), look_up.conditions.end());
  const auto key_of = [&](const Expression& cell) {
    return cell.column() == nullptr ? std::nullopt
                                    : dialect.grouping_key(cell_in_sql(cell, dialect));
  };
  const Expressions& cells = query.rows.selected;
  if (query.rows.table == nullptr || !pattern.is_summarised ||
      !std::ranges::all_of(cells, [&](const Expression& cell) { return key_of(cell).has_value(); }))
    return query;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (const auto summed = std::ranges::count(uses, cells[i]) == 1
                                ? summed_variable(branch, pattern, cells[i])
                                : std::nullopt) {
      select.items[i].value = sql::form("SUM({0})", cell_in_sql(cells[i], dialect).sql);
      query.totals.push_back(*summed);
    } else {
      select.group_by.push_back(key_of(cells[i]).value());
    }
  }
  select.items.push_back({sql::verbatim("COUNT(*)"), "", &count_column});
  return query;
}

}  // namespace rifd2rme::live
