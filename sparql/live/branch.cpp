#include "sparql/live/branch.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/properties.hpp"
#include "algebra/splitter/filter_sql.hpp"
#include "algebra/splitter/sql_translation.hpp"

namespace rifd2rme::live {
namespace {

constexpr std::size_t max_branches = 64;
constexpr std::size_t max_rows = 24;

using CellPairs = std::vector<std::pair<Expression, Expression>>;

bool is_exact(const Column& a, const Column& b) {
  return !a.exact_as.empty() && a.exact_as == b.exact_as;
}

/// Whether a rule over the data gives one triple for many rows, as a range does for all rows with
/// one foreign key. Joined in SQL, each of those would be paired with every row of the other side.
bool repeats_its_conclusions(const IndexedRule& rule) {
  const Statement& statement = rule.statement();
  if (!statement.is_unfolded || !statement.terms[Statement::object].is_constant()) return false;
  const std::vector<JoinStep> steps = JoinChain::of(rule.construct.input).steps;
  Key columns;
  for_each_column(statement.terms[Statement::subject], [&](const ColumnRef& column) {
    if (column.alias == 0) columns.push_back(column.number);
  });
  return !steps.empty() && !steps.front().table().table->is_unique(columns);
}

/// Adds one rule to one branch.
class Joiner {
 public:
  Joiner(Branch branch, const IndexedRule& rule, const sparql::QuadPattern& quad,
         Database& database)
      : branch_(std::move(branch)),
        rule_(&rule),
        own_rows_(JoinChain::of(rule.construct.input)),
        quad_(&quad),
        database_(&database) {}

  std::optional<Branch> join() && {
    for (std::size_t term = 0; term < quad_->size(); ++term) {
      if (!(*quad_)[term].constant && !meet((*quad_)[term].variable, term)) return std::nullopt;
    }
    const std::size_t known_rows = branch_.rows.steps.size();
    add_rows();
    if (!branch_.rules.empty() && branch_.rows.steps.size() > max_rows) return std::nullopt;
    if (known_rows != 0 && branch_.rows.steps.size() > known_rows &&
        (repeats_its_conclusions(*rule_) || repeats_its_conclusions(*branch_.rules.front())))
      return std::nullopt;
    for (auto [known, own] : equations_) {
      rename_aliases(own, renaming());
      if (own == known || std::ranges::count(branch_.equations, std::pair(known, own)) != 0)
        continue;
      branch_.equations.emplace_back(known, own);
      branch_.rows.filter.push_back({SqlEquality{}, {known, own}});
    }
    add_statement();
    return std::move(branch_);
  }

 private:
  [[nodiscard]] Renaming renaming() const {
    return [this](std::size_t alias) { return numbers_.at(alias); };
  }

  /// Notes that the variable stands at this term of the rule. False if SQL cannot join on it.
  bool meet(sparql::Variable variable, std::size_t term) {
    const TermPosition here{branch_.rules.size(), term};
    std::vector<TermPosition>& positions = branch_.positions[variable];
    const TermShape& own = rule_->shapes.at(term);
    if (positions.empty() || positions[0].statement == here.statement || own.constant() ||
        branch_.shape(positions[0]).constant()) {
      positions.push_back(here);
      return true;
    }
    const TermShape& known = branch_.shape(positions[0]);
    const std::optional<CellPairs> pairs = known.cells_to_equate(own);
    if (!pairs) return false;
    bool is_implied = known.form()->shape == own.form()->shape &&
                      known.form()->is_natural == own.form()->is_natural;
    for (const auto& [a, b] : *pairs) {
      if (!joins_lexical_forms(a, b, *database_)) return false;
      const bool is_one_key = &a.description() == &b.description() && b.description().is_hidden;
      is_implied = is_implied && (is_one_key || is_exact(a.description(), b.description()));
      equations_.emplace_back(a, b);
    }
    if (!is_implied) positions.push_back(here);
    return true;
  }

  /// The branch's row that a key proves to be the same as this one of the rule's.
  [[nodiscard]] std::optional<std::size_t> same_row(std::size_t own) const {
    const Table* table = own_rows_.steps[own].table().table;
    std::map<std::size_t, Key> shared;
    const auto note = [&](const Expression& known, const Expression& other) {
      const ColumnRef* a = known.column();
      const ColumnRef* b = other.column();
      if (a != nullptr && b != nullptr && b->alias == own && a->number == b->number &&
          a->table == table)
        shared[a->alias].push_back(a->number);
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
    std::vector<JoinStep>& steps = branch_.rows.steps;
    const std::size_t known = steps.size();
    for (std::size_t own = 0, next = known; own < own_rows_.steps.size(); ++own) {
      const std::optional<std::size_t> same =
          own_rows_.steps[own].is_optional() ? std::nullopt : same_row(own);
      numbers_.push_back(same ? *same : next++);
    }
    own_rows_.rename(renaming());
    for (JoinStep& step : own_rows_.steps) {
      for (const Expression& condition :
           step.is_optional() ? Expressions() : std::exchange(step.join.conditions, {}))
        add_once(branch_.rows.filter, condition);
      if (step.table().alias >= known) steps.push_back(std::move(step));
    }
    for (const Expression& condition : own_rows_.filter) add_once(branch_.rows.filter, condition);
  }

  void add_statement() {
    Statement statement = rule_->statement();
    for_each_expression(statement,
                        [&](Expression& expression) { rename_aliases(expression, renaming()); });
    for (const Expression* cell : statement.needed_cells()) {
      if (!cell->description().not_null)
        add_once(branch_.rows.filter, {Operator::has_value, {*cell}});
    }
    const auto has_cell = [](const Expression& /*cell*/) { return true; };
    if (const auto part = statement.filter
                              ? part_for_sql(*statement.filter, database_->dialect(), has_cell)
                              : std::nullopt) {
      for (const Expression& condition : conjuncts_of(*part))
        add_once(branch_.rows.filter, condition);
      const CellWriter named = [&](const Expression& cell) {
        return cell_in_sql(cell, database_->dialect());
      };
      if (filter_as_sql(*statement.filter, database_->dialect(), named)) statement.filter.reset();
    }
    branch_.rules.push_back(rule_);
    branch_.shapes.push_back(shapes_of(statement));
    branch_.statements.push_back(std::move(statement));
  }

  Branch branch_;
  const IndexedRule* rule_;
  JoinChain own_rows_;
  const sparql::QuadPattern* quad_;
  Database* database_;
  CellPairs equations_;               ///< A cell of the branch, and one of the rule.
  std::vector<std::size_t> numbers_;  ///< The branch's number for each row of the rule.
};

bool may_join(const Branch& branch, const IndexedRule& rule, const sparql::QuadPattern& quad) {
  for (std::size_t term = 0; term < quad.size(); ++term) {
    const auto known =
        quad[term].constant ? branch.positions.end() : branch.positions.find(quad[term].variable);
    if (known != branch.positions.end() &&
        !std::ranges::all_of(known->second, [&](TermPosition position) {
          return branch.shape(position).may_equal(rule.shapes.at(term));
        }))
      return false;
  }
  return true;
}

}  // namespace

std::optional<std::vector<Branch>> unfold(const std::vector<Branch>& branches,
                                          const sparql::QuadPattern& quad,
                                          const std::vector<const IndexedRule*>& rules,
                                          Database& database) {
  std::vector<Branch> result;
  for (const Branch& branch : branches) {
    for (const IndexedRule* rule : rules) {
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
