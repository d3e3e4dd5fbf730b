#include "changes/tracking/logged_changes.hpp"

#include <algorithm>

#include "algebra/passes/passes.hpp"
#include "algebra/splitter/sql_translation.hpp"
#include "changes/tracking/differences.hpp"
#include "changes/tracking/repeated_statements.hpp"
#include "changes/tracking/statement_counts.hpp"

namespace rifd2rme {
namespace {

/// The scans of the rules that read a changed table. Such a table is left-joined only where a rule
/// does so itself, since that costs more terms.
Constructs affected_scans(const SimplifiedPlan& plan, const ChangeLogs& logs,
                          const Dialect& dialect) {
  Constructs affected;
  for (const Construct& construct : plan.constructs) {
    bool is_affected = false;
    for_each_node(construct.input, [&](const Node& node) {
      is_affected = is_affected || logs.contains(first_table_of(node).table);
    });
    if (is_affected) affected.push_back(construct);
  }
  merge_scans(affected, [&](const Table& table) { return !logs.contains(&table); });
  for (Construct& construct : affected) push_filters(construct, dialect);
  return affected;
}

/// Many changes are worth sorting, so that the versions of a row meet. And they are worth reading
/// the keys of a table that is not much larger, in place of a join.
Scan scan_of(Difference difference, Database& database, std::size_t memory) {
  constexpr std::uint64_t many_entries = 1000;
  constexpr std::uint64_t keys_for_an_entry = 10;
  const bool are_many = difference.first_entries >= many_entries;
  Constructs one{std::move(difference.construct)};
  const JoinChain chain = JoinChain::of(one.front().input);
  if (are_many && std::ranges::all_of(std::span(chain.steps).subspan(1), [&](const JoinStep& step) {
        return step.source.as<TableRows>() != nullptr &&
               database.estimate_rows(*step.table().table) <=
                   keys_for_an_entry * difference.first_entries;
      })) {
    DataFacts facts(database, DataFacts::Effort::ranges);
    drop_joins(one, facts, memory / 4);
  }
  return split(std::move(one.front()), database.dialect(),
               {.last_cells = {difference.weight}, .sorts_by_key = are_many});
}

/// Notes all statements of the rows at which rules start, and from which a changed row is reached.
void add_relevant_pivots(const SimplifiedPlan& plan, const ChangeLogs& logs,
                         const TrackedTable& pivot, const Dialect& dialect,
                         StatementCounts& counts) {
  Constructs own;
  std::ranges::copy_if(plan.constructs, std::back_inserter(own), [&](const Construct& construct) {
    return first_table_of(construct.input).table == pivot.table;
  });
  const Key& key = pivot.table->is_numbered ? pivot.columns : pivot.table->row_id;
  const auto identity_of_row = [&](const std::function<ColumnInQuery(const Expression&)>& cell) {
    ColumnsInQuery columns;
    sql::Expressions values;
    for (const std::size_t number : key)
      values.push_back(columns.emplace_back(cell(AliasedTable{0, pivot.table}.column(number))).sql);
    return pivot.table->is_numbered ? sql::Expressions{dialect.digest(columns).value()} : values;
  };
  std::map<std::string, sql::Select> paths;
  for (const Construct& construct : own) {
    for (const Node& path : paths_to_changes(construct, logs)) {
      SqlTranslation rows(path, {}, dialect);
      for (sql::Expression& value :
           identity_of_row([&](const Expression& cell) { return rows.cell(cell); }))
        rows.select.items.push_back({std::move(value)});
      paths.emplace(write_query(rows.select, dialect).sql, rows.select);
    }
  }
  merge_scans(own);
  const sql::Expression row = sql::list_of(
      identity_of_row([&](const Expression& cell) { return cell_in_sql(cell, dialect); }));
  for (const Construct& construct : own) {
    const Scan scan = split(construct, dialect, {.watches_rows = false});
    for (const auto& [text, path] : paths)
      counts.add_pivots(scan, sql::form("({0}) IN {1}", row, sql::subquery(path)));
  }
}

}  // namespace

LoggedChanges::LoggedChanges(SimplifiedPlan plan, Database& database, ChangeOptions options)
    : plan_(std::move(plan)), database_(&database), options_(options) {
  DataFacts facts(database, DataFacts::Effort::any_state);
  prove_distinct(plan_.constructs, facts);
}

void LoggedChanges::find(const ChangeLogs& logs, const TrackedTables& tracked,
                         BlockBuilder& changes, Diagnostics& diagnostics) const {
  if (logs.empty()) return;
  const Dialect& dialect = database_->dialect();
  StatementCounts counts(*database_, options_.memory, options_.skip_errors);
  for (const Construct& construct : affected_scans(plan_, logs, dialect)) {
    for_each_difference(construct, logs, *database_, [&](Difference difference) {
      counts.add_weighted(scan_of(std::move(difference), *database_, options_.memory));
    });
  }
  for (const TrackedTable& pivot : options_.whole_states ? tracked : TrackedTables())
    add_relevant_pivots(plan_, logs, pivot, dialect, counts);

  RepeatedStatements repeated;
  counts.take_all(
      [&](const StatementCounts::Entry& entry) {
        if (entry.is_of_pivot) {
          if (entry.growth <= 0) changes.add(Change::removal, entry.line);
          changes.add(Change::addition, entry.line);
        } else if (entry.growth != 0 && entry.may_repeat) {
          repeated.add(entry.line, entry.growth);
        } else if (entry.growth != 0) {
          changes.add(entry.growth < 0 ? Change::removal : Change::addition, entry.line);
        }
      },
      diagnostics);
  repeated.decide(plan_, *database_, options_.memory, changes);
  changes.finish();
}

}  // namespace rifd2rme
