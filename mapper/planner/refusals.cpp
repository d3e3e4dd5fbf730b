#include "mapper/planner/refusals.hpp"

#include <fmt/core.h>

#include "kb/support/text.hpp"
#include "mapper/planner/name_resolver.hpp"
#include "mapper/planner/passes.hpp"
#include "mapper/planner/sql.hpp"

namespace rifd2rme {
namespace {

using Cause = DatabaseError::Cause;

/// The cause is kept apart, since a copy of an error is only an `Error`.
struct Refusal {
  Error error;
  bool is_not_permitted = false;
};

std::optional<Refusal> refusal_of(const Query& select, Database& database) try {
  database.prepare(select);
  return std::nullopt;
} catch (const Error& error) {
  if (has_cause(error, Cause::lost_connection)) throw;
  return Refusal{error, has_cause(error, Cause::not_permitted)};
}

Error cannot_read(const Table& table, const ExecutableRule& rule, const Refusal& refusal) {
  std::string message = fmt::format("cannot read {}: {}", table.describe(), refusal.error.what());
  std::string hint = refusal.is_not_permitted
                         ? "have SELECT granted on it, or leave it out with --exclude"
                         : refusal.error.diagnostic().hint;
  return error_at_users_rule(rule, std::move(message), std::move(hint), table.name);
}

Error cannot_join(const Scan& scan, const ExecutableRule& rule, const Refusal& refusal) {
  const Row& row = scan.rows.back();
  const auto side = [](const Table& table, const Key& key) {
    std::vector<std::string> columns;
    for (const std::size_t column : key)
      columns.push_back(
          fmt::format("{} {}", quote(table.columns[column].name), table.columns[column].type));
    return fmt::format("({}) of {}", join(columns, ", "), table.describe());
  };
  const Table& from = *scan.rows[row.from].table;
  return error_at_users_rule(rule,
                             fmt::format("cannot join {} to {}: {}", side(from, row.from_columns),
                                         side(*row.table, row.columns), refusal.error.what()),
                             "give both sides one type, with CAST in an SQL query",
                             from.columns[row.from_columns.front()].name);
}

/// The scan of one statement, with only the rows that it reads.
Scan scan_for(Statement statement, const Scan& shared) {
  Scan own{.rows = {shared.rows.front()}};
  const auto number_of = [&](std::size_t number, const auto& recurse) -> std::size_t {
    if (number == 0) return 0;
    Row row = shared.rows[number];
    row.from = recurse(row.from, recurse);
    return own.add_row(row);
  };
  Statement::for_each_part_of(statement, [&](Expression& part) {
    if (part.kind == Expression::Kind::cell) part.cell.row = number_of(part.cell.row, number_of);
  });
  own.statements.push_back(std::move(statement));
  return own;
}

/// Adds the tables one by one, to find the one or the join that the database refuses.
Error explain_refusal(const Scan& scan, const Refusal& whole, Database& database) {
  const ExecutableRule& rule = *scan.statements.front().origin;
  Scan start;
  for (const Row& row : scan.rows) {
    const auto refusal = [&](const Scan& part) {
      return refusal_of({"SELECT 1" + from_clause(part, {}, database.dialect())}, database);
    };
    if (const auto alone = refusal({.rows = {{.table = row.table}}}))
      return cannot_read(*row.table, rule, *alone);
    start.rows.push_back(row);
    if (const auto joined = refusal(start); joined && !joined->is_not_permitted)
      return cannot_join(start, rule, *joined);
  }
  return cannot_read(*scan.rows.front().table, rule, whole);
}

/// Empty if the database takes the scan's query.
std::vector<Error> refused_rules(const Scan& scan, Database& database) {
  const auto refusal = [&](const Scan& one) {
    return refusal_of(query_of(one, database.dialect()).within(""), database);
  };
  const std::optional<Refusal> whole = scan.rows.empty() ? std::nullopt : refusal(scan);
  if (!whole) return {};
  std::vector<Error> errors;
  std::set<std::string> reasons;
  for (const Statement& statement : scan.statements) {
    const Scan own = scan_for(statement, scan);
    if (const auto refused = refusal(own); refused && reasons.insert(refused->error.what()).second)
      errors.push_back(explain_refusal(own, *refused, database));
  }
  if (errors.empty())
    errors.push_back(
        cannot_read(*scan.rows.front().table, *scan.statements.front().origin, *whole));
  return errors;
}

}  // namespace

void prepare_scan(const Scan& scan, Database& database) {
  const std::vector<Error> errors = refused_rules(scan, database);
  if (!errors.empty()) throw Error(errors.front());
}

// The other passes read rows, and only take joins away.
void report_refusals(Plan plan, Database& database, Diagnostics& diagnostics) {
  settle_filters(plan);
  merge_scans(plan);
  push_filters(plan, database.dialect());
  for (const Scan& scan : plan.scans) {
    for (const Error& error : refused_rules(scan, database)) diagnostics.add(error.diagnostic());
  }
}

Error reading_failure(const Scan& scan, const Error& error) {
  if (has_cause(error, Cause::lost_connection))
    return Error(
        fmt::format("cannot read {}: {}", scan.rows.front().table->describe(), error.what()));
  return cannot_read(*scan.rows.front().table, *scan.statements.front().origin,
                     {error, has_cause(error, Cause::not_permitted)});
}

}  // namespace rifd2rme
