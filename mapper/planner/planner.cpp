#include "mapper/planner/planner.hpp"

#include <fmt/core.h>

#include <set>
#include <utility>

#include "engine/rule_bases.hpp"
#include "kb/support/text.hpp"
#include "mapper/planner/lowering.hpp"
#include "mapper/planner/passes.hpp"
#include "mapper/planner/validation.hpp"
#include "mapper/vocabulary/names.hpp"

namespace rifd2rme {

namespace {

void warn_of_caveats(const std::vector<const Table*>& tables, Diagnostics& diagnostics) {
  std::set<std::string_view> read;
  for (const Table* table : tables) read.insert(table->name);
  for (const Table* table : tables) {
    for (const std::string& caveat : table->caveats)
      diagnostics.warn({}, fmt::format("{}: {}", table->describe(), caveat));
    const auto unread = std::ranges::find_if(
        table->child_tables, [&](const std::string& child) { return !read.contains(child); });
    if (unread == table->child_tables.end()) continue;
    diagnostics.warn({},
                     fmt::format("{} gives only its own rows, and not those of its child table {}",
                                 table->describe(), quote(*unread)),
                     "map the child tables too, or read the parent through rm:query or R2RML");
  }
}

}  // namespace

Plan make_plan(const std::vector<ExecutableRule>& rules, const Schema& schema, Database& database,
               const PlanOptions& options, Diagnostics& diagnostics) {
  Plan plan;
  NameResolver names(schema, database, plan, options.strict, diagnostics);
  Lowering lowering(options.base, names);
  for (const ExecutableRule& rule : rules) {
    names.enter(rule);
    try {
      for (RowStarts& starts : imply_joins(rule, options.base, names)) {
        Scan scan = lowering.lower(rule, std::move(starts));
        validate(scan, names);
        if (rule.action->iri != vocabulary::check) plan.scans.push_back(std::move(scan));
      }
    } catch (const Error& error) {
      diagnostics.add((is_built_in(rule.position) ? error : error.at(rule.position)).diagnostic());
    }
  }
  warn_of_caveats(plan.tables(), diagnostics);
  return plan;
}

void optimise(Plan& plan, Database& database, std::size_t memory, const Shard& shard) {
  settle_filters(plan);
  merge_scans(plan);
  drop_joins(plan, database, memory);
  push_filters(plan, database.dialect());
  prove_distinct(plan, database);
  take_shard(plan, shard);
}

}  // namespace rifd2rme
