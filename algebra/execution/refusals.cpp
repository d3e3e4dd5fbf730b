#include "algebra/execution/refusals.hpp"

#include <fmt/core.h>

#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"
#include "algebra/splitter/sql_translation.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

using Cause = DatabaseError::Cause;

/// The cause is kept apart, since a copy of an error is only an `Error`.
struct Refusal {
  Error error;
  bool is_not_permitted = false;
};

std::optional<Refusal> refusal_of(Construct construct, Database& database) try {
  database.prepare(split(std::move(construct), database.dialect()).query(database.dialect()));
  return std::nullopt;
} catch (const Error& error) {
  if (has_cause(error, Cause::lost_connection)) throw;
  return Refusal{error, has_cause(error, Cause::not_permitted)};
}

Error cannot_read(const Table& table, const ExecutableRule& rule, const Refusal& refusal) {
  // A fault in a data file has its own place.
  if (refusal.error.diagnostic().position.file) return refusal.error;
  std::string message = fmt::format("cannot read {}: {}", table.describe(), refusal.error.what());
  std::string hint = refusal.is_not_permitted
                         ? "have SELECT granted on it, or leave it out with --exclude"
                         : refusal.error.diagnostic().hint;
  return error_at_users_rule(rule, std::move(message), std::move(hint), table.name);
}

Error cannot_join(const JoinStep& step, const ExecutableRule& rule, const Refusal& refusal) {
  const std::vector<JoinKey> keys = join_keys_of(step);
  if (keys.empty() || keys.front().other.column() == nullptr)
    return cannot_read(*step.table().table, rule, refusal);
  const auto typed = [](const Column& column) {
    return fmt::format("{} {}", quote(column.name), column.type);
  };
  std::vector<std::string> earlier;
  std::vector<std::string> joined;
  for (const JoinKey& key : keys) {
    earlier.push_back(typed(key.other.description()));
    joined.push_back(typed(key.own.description()));
  }
  const ColumnRef& from = *keys.front().other.column();
  return error_at_users_rule(
      rule,
      fmt::format("cannot join ({}) of {} to ({}) of {}: {}", join(earlier, ", "),
                  from.table->describe(), join(joined, ", "), step.table().table->describe(),
                  refusal.error.what()),
      "give both sides one type, with CAST in an SQL query", from.description().name);
}

/// The construct of one statement, without the left joins that only others read.
Construct construct_for(const Statement& statement, const Construct& shared) {
  Construct own{shared.input, {statement}};
  remove_self_joins(own);
  return own;
}

/// Adds the tables one by one, to find the one or the join that the database refuses.
Error explain_refusal(const Construct& construct, const Refusal& whole, Database& database) {
  const ExecutableRule& rule = *construct.statements.front().origin;
  JoinChain start;
  for (const JoinStep& step : JoinChain::of(construct.input).steps) {
    if (const auto alone = refusal_of({rows_of(*step.table().table, 0)}, database))
      return cannot_read(*step.table().table, rule, *alone);
    start.steps.push_back(step);
    if (const auto joined = refusal_of({JoinChain(start).tree()}, database);
        joined && !joined->is_not_permitted)
      return cannot_join(step, rule, *joined);
  }
  return cannot_read(*first_table_of(construct.input).table, rule, whole);
}

/// Empty if the database takes the construct's query.
std::vector<Error> refused_rules(const Construct& construct, Database& database) {
  const Table* table = first_table_of(construct.input).table;
  const std::optional<Refusal> whole =
      table == nullptr ? std::nullopt : refusal_of(construct, database);
  if (!whole) return {};
  std::vector<Error> errors;
  std::set<std::string> reasons;
  for (const Statement& statement : construct.statements) {
    const Construct own = construct_for(statement, construct);
    if (const auto refused = refusal_of(own, database);
        refused && reasons.insert(refused->error.what()).second)
      errors.push_back(explain_refusal(own, *refused, database));
  }
  if (errors.empty())
    errors.push_back(cannot_read(*table, *construct.statements.front().origin, *whole));
  return errors;
}

}  // namespace

void prepare_scan(const Scan& scan, Database& database) {
  const std::vector<Error> errors = refused_rules(scan.construct, database);
  if (!errors.empty()) throw Error(errors.front());
}

// The other passes read rows, and only take joins away or regroup them.
void report_refusals(SimplifiedPlan plan, Database& database, Diagnostics& diagnostics) {
  std::ranges::move(plan.fixpoint.inputs, std::back_inserter(plan.constructs));
  merge_scans(plan.constructs);
  for (const Construct& construct : plan.constructs) {
    for (const Error& error : refused_rules(construct, database))
      diagnostics.add(error.diagnostic());
  }
}

Error reading_failure(const Construct& construct, const Error& error) {
  return reading_failure(*first_table_of(construct.input).table,
                         *construct.statements.front().origin, error);
}

Error reading_failure(const Table& table, const ExecutableRule& rule, const Error& error) {
  if (has_cause(error, Cause::lost_connection))
    return Error(fmt::format("cannot read {}: {}", table.describe(), error.what()));
  return cannot_read(table, rule, {error, has_cause(error, Cause::not_permitted)});
}

}  // namespace rifd2rme
