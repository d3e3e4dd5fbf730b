#include "sparql/live/branch.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "mapper/planner/filter_sql.hpp"
#include "mapper/planner/sql.hpp"

namespace rifd2rme::live {
namespace {

constexpr std::size_t max_branches = 64;
constexpr std::size_t max_rows = 24;

using CellPairs = std::vector<std::pair<CellRef, CellRef>>;

bool is_exact(const Column& a, const Column& b) {
  return !a.exact_as.empty() && a.exact_as == b.exact_as;
}

/// Adds one rule to one branch.
class Joiner {
 public:
  Joiner(Branch branch, const Rule& rule, const sparql::QuadPattern& quad, Database& database)
      : branch_(std::move(branch)), rule_(&rule), quad_(&quad), database_(&database) {}

  std::optional<Branch> join() && {
    for (std::size_t term = 0; term < quad_->size(); ++term) {
      if (!(*quad_)[term].constant && !meet((*quad_)[term].variable, term)) return std::nullopt;
    }
    add_rows();
    if (!branch_.rules.empty() && branch_.scan.rows.size() > max_rows) return std::nullopt;
    for (auto [known, own] : equations_) {
      own.row = numbers_[own.row];
      if (own == known || std::ranges::count(branch_.equations, std::pair(known, own)) != 0)
        continue;
      branch_.equations.emplace_back(known, own);
      branch_.conditions.push_back(database_->dialect().equates(in_query(known), in_query(own)));
    }
    add_statement();
    return std::move(branch_);
  }

 private:
  [[nodiscard]] ColumnInQuery in_query(CellRef cell) const {
    return column_in_query(branch_.scan, cell, database_->dialect());
  }

  /// Whether SQL's `=` holds for any two of their values that have one lexical form.
  [[nodiscard]] bool can_equate(CellRef known, CellRef own) const {
    const Column& a = branch_.scan.column(known);
    const Column& b = rule_->scan.column(own);
    if (a.kind != b.kind || a.padded_to != 0 || b.padded_to != 0) return false;
    if (&a != &b && !is_exact(a, b) && (a.collation.empty() || a.collation != b.collation))
      return false;
    return a.kind == SqlKind::integer || a.kind == SqlKind::character ||
           ((is_exact(a, b) || a.is_hidden ||
             rule_->scan.rows[own.row].table->is_unique({own.column})) &&
            database_->has_distinct_lexical_forms(*rule_->scan.rows[own.row].table, own.column,
                                                  true));
  }

  /// Notes that the variable stands at this term of the rule. False if SQL cannot join on it.
  bool meet(sparql::Variable variable, std::size_t term) {
    const Place here{branch_.rules.size(), term};
    std::vector<Place>& places = branch_.places[variable];
    const TermShape& own = rule_->shapes.at(term);
    if (places.empty() || places[0].statement == here.statement || own.constant() ||
        branch_.shape(places[0]).constant()) {
      places.push_back(here);
      return true;
    }
    const TermShape& known = branch_.shape(places[0]);
    const std::optional<CellPairs> pairs = known.cells_to_equate(own);
    if (!pairs) return false;
    bool is_implied = known.form()->shape == own.form()->shape &&
                      known.form()->is_natural == own.form()->is_natural;
    for (const auto& [a, b] : *pairs) {
      if (!can_equate(a, b)) return false;
      const bool is_one_key =
          &branch_.scan.column(a) == &rule_->scan.column(b) && rule_->scan.column(b).is_hidden;
      is_implied =
          is_implied && (is_one_key || is_exact(branch_.scan.column(a), rule_->scan.column(b)));
      equations_.emplace_back(a, b);
    }
    if (!is_implied) places.push_back(here);
    return true;
  }

  /// The branch's row that a key proves to be the same as this one of the rule's.
  [[nodiscard]] std::optional<std::size_t> same_row(std::size_t own) const {
    const Table* table = rule_->scan.rows[own].table;
    std::map<std::size_t, Key> shared;
    const auto note = [&](CellRef a, CellRef b) {
      if (b.row == own && a.column == b.column && branch_.scan.rows[a.row].table == table)
        shared[a.row].push_back(a.column);
    };
    for (const auto& [a, b] : equations_) {
      note(a, b);
      for (const auto& [first, other] : branch_.equations) {
        if (first == a) note(other, b);
      }
    }

    for (const auto& [row, key] : shared) {
      if (table->is_unique(key)) return row;
    }
    return std::nullopt;
  }

  void add_rows() {
    const std::vector<Row>& rows = rule_->scan.rows;
    std::set<std::size_t> required{0};
    for (const CellRef cell : rule_->scan.statements[0].needed_cells()) {
      for (std::size_t row = cell.row; row != 0; row = rows[row].from) required.insert(row);
    }
    for (std::size_t own = 0; own < rows.size(); ++own) {
      const std::size_t number =
          numbers_.emplace_back(same_row(own).value_or(branch_.scan.rows.size()));
      if (number == branch_.scan.rows.size()) {
        branch_.scan.rows.push_back({.table = rows[own].table});
        branch_.outer_joins.emplace_back();
      }
      if (own == 0) continue;
      Scan linked{.rows = branch_.scan.rows};
      linked.rows[number] = rows[own];
      linked.rows[number].from = numbers_[rows[own].from];
      (required.contains(own) ? branch_.conditions.emplace_back() : branch_.outer_joins[number]) =
          join_condition(linked, number, database_->dialect());
    }
  }

  void add_statement() {
    Statement statement = rule_->scan.statements[0];
    Statement::for_each_part_of(statement, [&](Expression& part) {
      if (part.kind == Expression::Kind::cell) part.cell.row = numbers_[part.cell.row];
    });
    const auto require = [&](const std::string& condition) {
      if (std::ranges::count(branch_.conditions, condition) == 0)
        branch_.conditions.push_back(condition);
    };
    for (const CellRef cell : statement.needed_cells()) {
      if (!branch_.scan.column(cell).not_null)
        require(database_->dialect().is_not_null(in_query(cell)));
    }
    for (const bool exact : {true, false}) {
      if (const auto condition = statement.filter ? filter_as_sql(*statement.filter, branch_.scan,
                                                                  database_->dialect(), exact)
                                                  : std::nullopt) {
        require(*condition);
        if (exact) statement.filter.reset();
      }
    }
    branch_.rules.push_back(rule_);
    branch_.shapes.push_back(shapes_of(statement, branch_.scan));
    branch_.scan.statements.push_back(std::move(statement));
  }

  Branch branch_;
  const Rule* rule_;
  const sparql::QuadPattern* quad_;
  Database* database_;
  CellPairs equations_;               ///< A cell of the branch, and one of the rule.
  std::vector<std::size_t> numbers_;  ///< The branch's number for each row of the rule.
};

bool may_join(const Branch& branch, const Rule& rule, const sparql::QuadPattern& quad) {
  for (std::size_t term = 0; term < quad.size(); ++term) {
    const auto known =
        quad[term].constant ? branch.places.end() : branch.places.find(quad[term].variable);
    if (known != branch.places.end() && !std::ranges::all_of(known->second, [&](Place place) {
          return branch.shape(place).may_equal(rule.shapes.at(term));
        }))
      return false;
  }
  return true;
}

}  // namespace

std::optional<std::vector<Branch>> unfold(const std::vector<Branch>& branches,
                                          const sparql::QuadPattern& quad,
                                          const std::vector<const Rule*>& rules,
                                          Database& database) {
  std::vector<Branch> result;
  for (const Branch& branch : branches) {
    for (const Rule* rule : rules) {
      if (!may_join(branch, *rule, quad)) continue;
      std::optional<Branch> joined = Joiner(branch, *rule, quad, database).join();
      if (!joined ||
          (!branch.rules.empty() && result.size() >= std::max(max_branches, branches.size())))
        return std::nullopt;
      result.push_back(std::move(*joined));
    }
  }
  return result;
}

}  // namespace rifd2rme::live
