#include "algebra/splitter/scan.hpp"

#include <algorithm>
#include <map>
#include <ranges>

#include "algebra/properties.hpp"
#include "algebra/splitter/sql_translation.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Whether the column can be selected from above the step's source.
bool is_given(const JoinStep& step, const Expression& column) {
  bool is_there = step.source.inputs.empty();
  for_each_own_expression(step.source,
                          [&](const Expression& cell) { is_there = is_there || cell == column; });
  return is_there;
}

std::vector<Reference> references_of(const JoinChain& chain, const SplitOptions& options) {
  std::vector<Reference> references;
  for (const JoinStep& step : chain.steps) {
    const bool is_foreign_key =
        options.watches_rows && step.is_optional() && follows_foreign_key(step);
    if (!is_foreign_key && !step.is(Join::Kind::key_test)) continue;
    const std::vector<JoinKey> keys = join_keys_of(step);
    Reference& reference = references.emplace_back(
        Reference{.key = keys.front().own, .is_foreign_key = is_foreign_key});
    for (const JoinKey& key : keys) reference.from.push_back(key.other);
    if (!step.is(Join::Kind::key_test)) continue;
    reference.tested_keys = step.join.keys;
    if (options.facts != nullptr)
      reference.stored_keys = options.facts->stored_rows(*reference.key.table);
  }
  return references;
}

/// Columns come in their order, and before what is computed.
Expressions cells_to_select(const Scan& scan, const JoinChain& chain, const SplitOptions& options) {
  Expressions cells = scan.construct.cells();
  for (const std::size_t number : options.watches_rows ? naming_key(*scan.table) : Key()) {
    const Expression column = chain.steps.front().table().column(number);
    if (is_given(chain.steps.front(), column)) add_once(cells, column);
  }
  for (const Reference& reference : scan.references) {
    for (const Expression& from : reference.from) add_once(cells, from);
    if (reference.tested_keys) {
      std::erase(cells, Expression::of(reference.key));
    } else {
      add_once(cells, Expression::of(reference.key));
    }
  }
  std::multimap<std::pair<std::size_t, std::size_t>, Expression> in_order;
  for (const Expression& cell : std::exchange(cells, {})) {
    in_order.emplace(cell.column() != nullptr
                         ? std::pair(cell.column()->alias, cell.column()->number)
                         : std::pair(SIZE_MAX, SIZE_MAX),
                     cell);
  }
  std::ranges::move(std::views::values(in_order), std::back_inserter(cells));
  return cells;
}

/// The statements still have any filter that was pushed, unless that is a view's.
bool reads_only_stored_columns(const Scan& scan, const JoinChain& chain) {
  bool is_so =
      chain.steps.front().source.inputs.empty() &&
      std::ranges::all_of(std::span(chain.steps).subspan(1),
                          [](const JoinStep& step) { return step.is(Join::Kind::key_test); }) &&
      std::ranges::none_of(chain.filter, &Expression::is_sql_condition);
  for (const Expression& cell : scan.selected)
    is_so = is_so && cell.column() != nullptr && !cell.description().is_hidden;
  return is_so;
}

bool has_index(const JoinStep& step, const Dialect& dialect) {
  if (step.is(Join::Kind::key_test)) return true;
  Key columns;
  bool is_of_foreign_key = false;
  for (const JoinKey& key : join_keys_of(step)) {
    columns.push_back(key.own.number);
    is_of_foreign_key = key.link == SqlEquality::Link::backward;
  }
  const Table& table = *step.table().table;
  return step.source.inputs.empty() && !table.is_numbered &&
         (table.is_unique(columns) || (is_of_foreign_key && dialect.indexes_foreign_keys()));
}

}  // namespace

Query Scan::query(const Dialect& dialect, const sql::Expressions& conditions) const {
  if (conditions.empty()) return write_query(select, dialect);
  sql::Select narrowed = select;
  narrowed.where.insert(narrowed.where.end(), conditions.begin(), conditions.end());
  return write_query(narrowed, dialect);
}

Scan split(Construct construct, const Dialect& dialect, const SplitOptions& options) {
  Scan scan{.construct = std::move(construct)};
  const JoinChain chain = JoinChain::of(scan.construct.input);
  if (chain.steps.empty()) return scan;
  const AliasedTable first = chain.steps.front().table();
  scan.table = first.table;
  scan.references = references_of(chain, options);
  scan.selected = cells_to_select(scan, chain, options);
  scan.selected.insert(scan.selected.end(), options.last_cells.begin(), options.last_cells.end());
  if (options.facts != nullptr && reads_only_stored_columns(scan, chain))
    scan.stored_rows = options.facts->stored_rows(*scan.table);
  if (scan.stored_rows) {
    scan.selected.clear();
    for (const std::size_t number : scan.stored_rows->columns())
      scan.selected.push_back(first.column(number));
  }

  SqlTranslation translation(scan.construct.input, scan.selected, dialect);
  for (const Expression& cell : scan.selected)
    translation.select.items.push_back(dialect.item(translation.value(cell)));
  for (const std::size_t number : options.sorts_by_key ? naming_key(*scan.table) : Key()) {
    const Expression column = first.column(number);
    if (!column.description().compared_as.empty() && std::ranges::count(scan.selected, column) != 0)
      translation.select.order_by.push_back(translation.value(column).sql);
  }
  scan.select = std::move(translation.select);
  scan.can_be_cut = std::holds_alternative<std::string>(scan.select.from.front().rows);
  scan.has_indexed_joins =
      std::ranges::all_of(std::span(chain.steps).subspan(1),
                          [&](const JoinStep& step) { return has_index(step, dialect); });
  return scan;
}

std::string write_script(const Scan& scan, const Dialect& dialect) {
  std::string text;
  const auto comment = [&](const std::string& line) {
    text += fmt::format("-- {}\n", replace_all(replace_all(line, "\n", " "), "\r", " "));
  };
  comment(fmt::format("{}: {}", scan.table == nullptr ? "no table" : scan.table->describe(),
                      count_of(scan.construct.statements.size(), "rule")));
  if (scan.feeds_fixpoint) comment("  these are read into the fixpoint");
  for (const std::string& note : scan.construct.notes) comment("  " + note);
  return scan.table == nullptr ? text : text + scan.query(dialect).sql + ";\n";
}

std::string write_script(const ScanPlan& plan, const Dialect& dialect) {
  std::string text;
  for (const Scan& scan : plan.scans)
    text += (text.empty() ? "" : "\n") + write_script(scan, dialect);
  if (plan.fixpoint.rules.empty()) return text;
  return text + fmt::format("-- then {} in memory, which show plan prints\n",
                            count_of(plan.fixpoint.rules.size(), "rule"));
}

}  // namespace rifd2rme
