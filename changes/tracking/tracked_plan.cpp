#include "changes/tracking/tracked_plan.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "algebra/properties.hpp"
#include "changes/identity.hpp"
#include "kb/support/hash.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

namespace {

using ColumnsByTable = std::map<std::pair<std::string, const Table*>, std::set<std::size_t>>;

void add_relevant_columns(const Construct& construct, ColumnsByTable& relevant) {
  const Statement& statement = construct.statements.front();
  const auto note = [&](const Expression& expression) {
    for_each_column(expression, [&](const ColumnRef& column) {
      relevant[{column.table->name, column.table}].insert(column.number);
    });
  };
  for_each_node(construct.input, [&](const Node& node) {
    for_each_own_expression(node, note);
    if (const auto* opaque = node.as<OpaqueSql>()) {
      const bool is_view = opaque->table->kind == Table::Kind::view;
      throw untrackable(
          opaque->table->describe(),
          fmt::format("only base tables have triggers, and it cannot be seen through, since {}{}",
                      opaque->obstacle, is_view ? "; leave it out with --exclude" : ""))
          .at(statement.origin->position);
    }
    if (const auto* rows = node.as<TableRows>()) {
      const Table& table = *rows->table;
      for (const Key& key : {table.is_numbered ? Key() : table.row_id, naming_key(table)})
        relevant[{table.name, &table}].insert(key.begin(), key.end());
    }
  });
  for_each_expression(statement, note);
}

}  // namespace

TrackedPlan TrackedPlan::of(const RulePlan& rules, const UnfoldedPlan& unfolded) {
  ColumnsByTable relevant;
  for (const Construct& construct : unfolded.constructs) add_relevant_columns(construct, relevant);
  std::set<std::string> identities;
  for (const Construct& rule : rules.constructs) identities.insert(identity_of_rule(rule));
  for (std::string& identity : identities_of(rules.program)) identities.insert(std::move(identity));
  TrackedPlan result;
  for (const auto& [view, definition] : unfolded.views) {
    identities.insert(fmt::format("view {} {}", view->sql, definition));
    result.views.push_back(view);
  }
  result.hash = text_hash(join({identities.begin(), identities.end()}, "\n"));
  for (const auto& [named, columns] : relevant) {
    const Table& table = *named.second;
    Key logged(columns.begin(), columns.end());
    // The label of a row with no key is made from all of its values.
    if (table.is_numbered && (logged.empty() || columns.contains(table.row_id.front())))
      logged = table.visible_columns();
    if (logged.empty()) throw untrackable(table.describe(), "it has no columns");
    result.tables.push_back({&table, std::move(logged), result.tables.size() + 1});
  }
  return result;
}

void require_unfolded(const Fixpoint& fixpoint) {
  if (fixpoint.rules.empty()) return;
  const DataRule& rule = fixpoint.first_cause();
  throw untrackable(rule.head.origin->rule->describe(),
                    "it does not unfold into SQL, since " + rule.obstacle)
      .at(rule.head.origin->position);
}

}  // namespace rifd2rme
