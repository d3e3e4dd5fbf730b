#include "changes/tracking/differences.hpp"

#include <algorithm>

#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"
#include "algebra/splitter/sql_translation.hpp"

namespace rifd2rme {
namespace {

/// The sums that aggregates make here.
enum class Total : std::uint8_t { weight, growth, matches };

Expression total(Total which, std::size_t alias) {
  static const Table totals{.columns = {{.name = "weight", .kind = SqlKind::integer},
                                        {.name = "growth", .kind = SqlKind::integer},
                                        {.name = "matches", .kind = SqlKind::integer}}};
  return Expression::of(ColumnRef{alias, &totals, static_cast<std::size_t>(which)});
}

Expression integer_sql(std::vector<std::string> pieces, Expressions arguments) {
  static const Column integer{.kind = SqlKind::integer};
  return {SqlExpression{std::move(pieces), &integer}, std::move(arguments)};
}

Expression is_not_zero(const Expression& number) {
  return {SqlExpression{{"", " <> 0"}}, {number}};
}

/// The changes, with the rows that agree in these columns added up. A change to any other column
/// then joins nothing.
Node net_changes(const ChangeLog& log, std::size_t alias, Expressions columns) {
  const bool numbers_rows = log.tracked().table->is_numbered &&
                            std::ranges::any_of(columns, [](const Expression& column) {
                              return column.description().is_hidden;
                            });
  return applied_to(
      log.changed_rows(alias, numbers_rows),
      Aggregate{std::move(columns), ChangeLog::sign(alias), total(Total::weight, alias)});
}

/// One term, as far as its steps have been chosen.
struct PartialTerm {
  JoinChain chain;
  Expressions factors;  ///< Of the weight, one for each table whose changes it reads.
  std::size_t free_alias = 0;
};

class Differentiator {
 public:
  Differentiator(const Construct& construct, const ChangeLogs& logs, Database& database,
                 const std::function<void(Difference)>& take)
      : construct_(&construct),
        chain_(JoinChain::of(construct.input)),
        logs_(&logs),
        database_(&database),
        take_(&take),
        columns_(chain_.steps.size()) {
    const auto note = [&](const Expression& expression) {
      for_each_part(expression, [&](const Expression& part) {
        if (part.column() != nullptr) add_once(columns_[part.column()->alias], part);
        has_users_sql_ = has_users_sql_ || std::holds_alternative<SqlExpression>(part.head);
      });
    };
    for (const Statement& statement : construct.statements) for_each_expression(statement, note);
    for_each_node(construct.input, [&](const Node& node) { for_each_own_expression(node, note); });
    for (const std::size_t number : naming_key(*chain_.steps[0].table().table))
      note(chain_.steps[0].table().column(number));
  }

  void expand(std::size_t alias, PartialTerm term) {
    if (alias == chain_.steps.size()) {
      if (!term.factors.empty()) finish(std::move(term));
      return;
    }
    const JoinStep& step = chain_.steps[alias];
    if (const auto log = logs_->find(step.table().table); log != logs_->end()) {
      expand_unless_empty(alias + 1, with_changes(term, step, log->second));
      if (step.is_optional())
        expand_unless_empty(alias + 1, with_changed_absence(term, step, log->second));
    }
    term.chain.steps.push_back(step);
    expand(alias + 1, std::move(term));
  }

 private:
  // Each changed table that is still to come doubles the terms. But the changes of two tables
  // seldom join, and then no term that starts with them has a row.
  void expand_unless_empty(std::size_t alias, PartialTerm term) {
    const auto to_come = std::ranges::count_if(
        std::span(chain_.steps).subspan(alias),
        [&](const JoinStep& step) { return logs_->contains(step.table().table); });
    if (term.factors.size() > 1 && to_come > 0) {
      sql::Select any_row =
          SqlTranslation(JoinChain(term.chain).tree(), {}, database_->dialect()).select;
      any_row.items = {{sql::verbatim("1")}};
      any_row.limit = 1;
      if (database_->only_row(write_query(any_row, database_->dialect())).empty()) return;
    }
    expand(alias, std::move(term));
  }

  [[nodiscard]] PartialTerm with_changes(PartialTerm term, const JoinStep& step,
                                         const ChangeLog& log) const {
    const std::size_t alias = step.table().alias;
    // Adding up costs a sort. It is needed where an entry would be multiplied, and where the user's
    // SQL might fail on a version of a row that neither state has.
    const bool is_added_up = alias != 0 || has_users_sql_ || step.table().table->is_numbered ||
                             !std::ranges::all_of(std::span(chain_.steps).subspan(1), is_to_one);
    term.chain.steps.push_back(
        {{Join::Kind::inner, step.join.conditions},
         is_added_up ? net_changes(log, alias, columns_[alias]) : log.changed_rows(alias, false)});
    term.factors.push_back(is_added_up ? total(Total::weight, alias) : ChangeLog::sign(alias));
    if (is_added_up) term.chain.filter.push_back(is_not_zero(term.factors.back()));
    return term;
  }

  // A left join also gives a row that has no match, which is not linear. Say the changes add
  // `growth` to an earlier row's matches, and it now has `matches`. It has come to have none if
  // `matches` is 0, and has ceased to if `matches` is `growth`.
  [[nodiscard]] PartialTerm with_changed_absence(PartialTerm term, const JoinStep& step,
                                                 const ChangeLog& log) const {
    const std::size_t alias = step.table().alias;
    Expressions earlier;
    for (const Expression& condition : step.join.conditions) {
      for_each_column(condition, [&](const ColumnRef& column) {
        if (column.alias != alias) add_once(earlier, Expression::of(column));
      });
    }
    const std::size_t shift = std::exchange(term.free_alias, 2 * term.free_alias);
    const Renaming shifted = [shift](std::size_t own) { return own + shift; };
    JoinStep counts{{}, match_counts(term.chain, step, log, earlier)};
    rename_aliases(counts.source, shifted);
    const std::vector<JoinKey> keys = join_keys_of(step);
    for (const Expression& column : earlier) {
      Expression copy = column;
      rename_aliases(copy, shifted);
      counts.join.conditions.push_back({SqlEquality{SqlEquality::Link::identical}, {column, copy}});
      // This one can use an index.
      if (std::ranges::count(keys, column, &JoinKey::other) != 0)
        counts.join.conditions.push_back({SqlEquality{}, {column, copy}});
    }
    term.chain.steps.push_back(std::move(counts));
    term.chain.steps.push_back({{Join::Kind::left, {{SqlExpression{{"1 = 0"}}}}}, step.source});
    const Expression matches = total(Total::matches, shifted(alias));
    term.chain.filter.push_back(
        {SqlExpression{{"", " IN (0, ", ")"}}, {matches, total(Total::growth, shifted(alias))}});
    term.factors.push_back(integer_sql({"CASE WHEN ", " = 0 THEN 1 ELSE -1 END"}, {matches}));
    return term;
  }

  /// The values of `earlier` whose number of matches has changed, with `growth` and `matches`.
  [[nodiscard]] Node match_counts(JoinChain reached, const JoinStep& step, const ChangeLog& log,
                                  const Expressions& earlier) const {
    const std::size_t alias = step.table().alias;
    const JoinStep changes{{Join::Kind::inner, step.join.conditions},
                           net_changes(log, alias, columns_[alias])};
    reached.steps.push_back(changes);
    JoinChain grown{{{{}, applied_to(std::move(reached).tree(), Distinct{earlier})}, changes}};
    if (earlier.empty()) grown = {{{{}, changes.source}}, step.join.conditions};
    const Expression growth = total(Total::growth, alias);
    JoinChain matched{{{{},
                        applied_to(std::move(grown).tree(),
                                   Aggregate{earlier, total(Total::weight, alias), growth})},
                       step},
                      {is_not_zero(growth)}};
    // A match shows in a column that it is joined on, or else in one that is added for that.
    const std::vector<JoinKey> keys = join_keys_of(step);
    const Expression witness =
        keys.empty() ? integer_sql({"1"}, {}) : Expression::of(keys.front().own);
    if (keys.empty()) {
      Expressions cells = columns_[alias];
      cells.push_back(witness);
      matched.steps.back().source = applied_to(step.source, Materialise{std::move(cells)});
    }
    Expressions groups = earlier;
    groups.push_back(growth);
    return applied_to(
        std::move(matched).tree(),
        Aggregate{std::move(groups),
                  integer_sql({"CASE WHEN ", " IS NULL THEN 0 ELSE 1 END"}, {witness}),
                  total(Total::matches, alias)});
  }

  void finish(PartialTerm term) const {
    constexpr std::uint64_t few_entries = 100;
    std::vector<std::string> pieces(term.factors.size() + 1, " * ");
    pieces.front() = term.factors.size() % 2 == 0 ? "-" : "";
    pieces.back() = "";
    const JoinStep& first = term.chain.steps.front();
    const std::uint64_t first_entries =
        first.source.as<TableRows>() == nullptr ? logs_->at(first.table().table).size() : 0;
    const bool has_same_aliases = term.free_alias == chain_.steps.size();
    term.chain.filter.insert(term.chain.filter.end(), chain_.filter.begin(), chain_.filter.end());
    Difference difference{{std::move(term.chain).tree(), construct_->statements, construct_->pivot},
                          integer_sql(std::move(pieces), std::move(term.factors)),
                          first_entries};
    if (has_same_aliases && std::ranges::any_of(*logs_, [](const auto& log) {
          return log.second.size() > few_entries;
        })) {
      // As a statement, the weight is among the cells that the pass keeps.
      difference.construct.statements.push_back({.terms = {difference.weight}});
      hash_joins(difference.construct, database_->dialect());
      difference.construct.statements.pop_back();
    }
    (*take_)(std::move(difference));
  }

  const Construct* construct_;
  JoinChain chain_;
  const ChangeLogs* logs_;
  Database* database_;
  const std::function<void(Difference)>* take_;
  std::vector<Expressions> columns_;  ///< Those that are read, by alias.
  bool has_users_sql_ = false;
};

}  // namespace

void for_each_difference(const Construct& construct, const ChangeLogs& logs, Database& database,
                         const std::function<void(Difference)>& take) {
  Differentiator(construct, logs, database, take)
      .expand(0, {.free_alias = JoinChain::of(construct.input).steps.size()});
}

// A row that led to a change only in the old state has changed itself, or leads to one that has.
std::vector<Node> paths_to_changes(const Construct& construct, const ChangeLogs& logs) {
  std::vector<Node> paths;
  JoinChain so_far;
  for (const JoinStep& step : JoinChain::of(construct.input).steps) {
    const AliasedTable table = step.table();
    if (const auto log = logs.find(table.table); log != logs.end()) {
      Expressions columns;
      for (const std::size_t number : log->second.tracked().columns)
        columns.push_back(table.column(number));
      JoinChain path = so_far;
      path.steps.push_back({{Join::Kind::inner, step.join.conditions},
                            net_changes(log->second, table.alias, std::move(columns))});
      path.filter = {is_not_zero(total(Total::weight, table.alias))};
      paths.push_back(std::move(path).tree());
    }
    so_far.steps.push_back(step);
  }
  return paths;
}

}  // namespace rifd2rme
