#include "sparql/live/branch_query.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme::live {
namespace {

/// The one cell of a term that is an integer column as it stands.
std::optional<CellRef> integer_cell(const Branch& branch, Place place) {
  const std::optional<TermTemplate>& form = branch.shape(place).form();
  if (!form || form->texts != std::vector<std::string>(2) ||
      (!form->is_natural && form->shape.type() != Datatype::integer) ||
      branch.scan.column(form->holes[0].cell).kind != SqlKind::integer)
    return std::nullopt;
  return form->holes[0].cell;
}

/// The variable that is this cell and nothing else, if only its sum is wanted.
std::optional<sparql::Variable> summed_variable(const Branch& branch,
                                                const sparql::BasicPattern& pattern, CellRef cell) {
  for (const sparql::Variable variable : pattern.summed) {
    const auto places = branch.places.find(variable);
    if (places != branch.places.end() && places->second.size() == 1 &&
        integer_cell(branch, places->second[0]) == cell)
      return variable;
  }
  return std::nullopt;
}

class Narrower {
 public:
  Narrower(const Branch& branch, const Dialect& dialect) : branch_(&branch), dialect_(&dialect) {}

  Narrowing result;

  /// False if the place cannot hold the term.
  bool require(Place place, const Value& term) {
    return result.require(branch_->shape(place), term, branch_->scan, *dialect_);
  }

  /// False if the place cannot pass the filter.
  bool restrict(Place place, const sparql::Restriction& restriction) {
    const Value& constant = restriction.constant;
    const bool is_equation = restriction.relation == "=";
    if (is_equation && constant.is_iri()) return require(place, constant);
    const std::optional<TermTemplate>& form = branch_->shape(place).form();
    if (!form || !form->shape.is_literal()) return true;
    if (is_equation && constant.type() == Datatype::string &&
        form->shape.type() == Datatype::string)
      return require(place, constant);
    const std::optional<std::int64_t> number = constant.small_integer();
    const std::optional<CellRef> cell = integer_cell(*branch_, place);
    if (!number || !cell) return true;
    const ColumnInQuery column = column_in_query(branch_->scan, *cell, *dialect_);
    if (!column.column->exact_as.empty() && dialect_->compares(column, restriction.relation, 0))
      result.conditions.push_back(fmt::format("{} {} {}", column.sql, restriction.relation,
                                              dialect_->bind(*number, result.parameters)));
    return true;
  }

 private:
  const Branch* branch_;
  const Dialect* dialect_;
};

std::string from_clause_of(const Branch& branch, const std::set<CellRef>& cells,
                           const Dialect& dialect) {
  std::string sql;
  for (std::size_t number = 0; number < branch.scan.rows.size(); ++number) {
    const Table& table = *branch.scan.rows[number].table;
    const bool is_numbered = table.is_numbered && cells.contains({number, table.row_id.front()});
    const std::string source =
        fmt::format("{} t{}", is_numbered ? dialect.numbered(table, false) : table.sql, number);
    if (number == 0) {
      sql += "\nFROM " + source;
    } else if (const std::string& condition = branch.outer_joins[number]; condition.empty()) {
      sql += fmt::format("\nJOIN {} ON 1 = 1", source);
    } else {
      sql += fmt::format("\nLEFT JOIN {} ON {}", source, condition);
    }
  }
  return sql;
}

}  // namespace

bool Narrowing::require(const TermShape& shape, const Value& term, const Scan& scan,
                        const Dialect& dialect) {
  const auto forms = shape.match(term);
  if (!forms) return false;
  for (const auto& [cell, lexical] : *forms) {
    const bool is_made_up = scan.column(cell).is_hidden && scan.rows[cell.row].table->is_numbered;
    if (is_made_up || !is_utf8(lexical) || !known.emplace(cell, lexical).second) continue;
    if (auto condition =
            dialect.looks_up(column_in_query(scan, cell, dialect), lexical, parameters))
      conditions.push_back(std::move(*condition));
  }
  return true;
}

std::optional<Narrowing> narrow(const Branch& branch, const sparql::BasicPattern& pattern,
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
  for (const auto& [variable, places] : branch.places) {
    const auto fixed = std::ranges::find_if(
        places, [&](Place place) { return branch.shape(place).constant().has_value(); });
    for (const Place place : fixed == places.end() ? std::span<const Place>() : places)
      is_possible = is_possible && narrower.require(place, branch.shape(*fixed).constant().value());
  }
  for (const sparql::Restriction& restriction : pattern.restrictions) {
    if (const auto places = branch.places.find(restriction.variable); places != branch.places.end())
      is_possible = is_possible && narrower.restrict(places->second[0], restriction);
  }
  return is_possible ? std::optional(std::move(narrower.result)) : std::nullopt;
}

BranchQuery query_of(const Branch& branch, const Scan& wanted, const sparql::BasicPattern& pattern,
                     const Narrowing& narrowing, const Dialect& dialect) {
  static const Column count_column{.kind = SqlKind::integer};
  std::multiset<CellRef> uses;
  for (const Statement& statement : wanted.statements) {
    Statement::for_each_part_of(statement, [&](const Expression& part) {
      if (part.kind == Expression::Kind::cell) uses.insert(part.cell);
    });
  }
  const std::set<CellRef> cells(uses.begin(), uses.end());
  BranchQuery query{{.unfiltered = {.parameters = narrowing.parameters},
                     .selected = {cells.begin(), cells.end()}}};
  if (branch.scan.rows.empty()) return query;
  const bool is_counted =
      pattern.is_summarised && std::ranges::all_of(cells, [&](CellRef cell) {
        return dialect.grouping_key(column_in_query(branch.scan, cell, dialect)).has_value();
      });
  rifd2rme::Query& select = query.rows.unfiltered;
  std::vector<std::string> columns;
  std::vector<std::string> keys;
  for (const CellRef cell : cells) {
    const ColumnInQuery column = column_in_query(branch.scan, cell, dialect);
    select.columns.push_back(column.column);
    const auto summed =
        is_counted && uses.count(cell) == 1 ? summed_variable(branch, pattern, cell) : std::nullopt;
    columns.push_back(summed ? fmt::format("SUM({})", column.sql) : dialect.selected(column));
    if (summed) query.totals.push_back(*summed);
    if (!summed && is_counted) keys.push_back(dialect.grouping_key(column).value());
  }
  if (is_counted) {
    columns.emplace_back("COUNT(*)");
    select.columns.push_back(&count_column);
  }
  std::vector<std::string> conditions = branch.conditions;
  conditions.insert(conditions.end(), narrowing.conditions.begin(), narrowing.conditions.end());
  select.sql = "SELECT " + (columns.empty() ? "1" : join(columns, ", ")) +
               from_clause_of(branch, cells, dialect);
  if (!conditions.empty()) select.sql += "\nWHERE " + join(conditions, " AND ");
  if (!keys.empty()) select.sql += "\nGROUP BY " + join(keys, ", ");
  return query;
}

}  // namespace rifd2rme::live
