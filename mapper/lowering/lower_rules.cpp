#include "mapper/lowering/lower_rules.hpp"

#include <fmt/core.h>

#include <set>
#include <utility>

#include "algebra/functions/names.hpp"
#include "engine/rule_bases.hpp"
#include "kb/support/text.hpp"
#include "mapper/lowering/lowering.hpp"
#include "mapper/lowering/validation.hpp"

namespace rifd2rme {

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

RulePlan lower_rules(const std::vector<ExecutableRule>& rules, const Schema& schema, Views& views,
                     const LoweringOptions& options, Diagnostics& diagnostics) {
  RulePlan plan;
  NameResolver names(schema, views, options.strict, diagnostics);
  Lowering lowering(options.base, names);
  for (const ExecutableRule& rule : rules) {
    names.enter(rule);
    try {
      for (RowPaths& paths : imply_joins(rule, options.base, names)) {
        Construct construct = lowering.lower(rule, std::move(paths));
        validate(construct, names);
        if (rule.action->iri != vocabulary::check) plan.constructs.push_back(std::move(construct));
      }
    } catch (const Error& error) {
      diagnostics.add((is_built_in(rule.position) ? error : error.at(rule.position)).diagnostic());
    }
  }

  return plan;
}

}  // namespace rifd2rme
