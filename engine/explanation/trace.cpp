#include "engine/explanation/trace.hpp"

#include <fmt/core.h>

#include "engine/explanation/history.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// By the steps of rif:forwardChaining (RIF-PRD, section 4.2.5), and then by our way with ties.
std::string reason_for_winning(const ConflictSet::Survey& conflicts, const Program& program) {
  if (conflicts.first.size() == 1)
    return conflicts.refracted == 0 ? "it is the only instance"
                                    : "refraction: all others have fired";
  const ConflictSet::Rival& winner = conflicts.first[0];
  const ConflictSet::Rival& next = conflicts.first[1];
  const RuleSource& own = *program.rules[winner.rule].source;
  const RuleSource& other = *program.rules[next.rule].source;
  if (own.priority != other.priority)
    return fmt::format("priority: {} is above {}", own.priority, other.priority);
  if (winner.state != next.state) return "recency: it entered the conflict set last";
  if (winner.rule == next.rule) return "a tie in priority and recency: it has the least values";
  return &own == &other ? "a tie in priority and recency: its alternative is written first"
                        : "a tie in priority and recency: its rule is written first";
}

Explanation conflict_set_of(const ConflictSet::Survey& conflicts, const Program& program,
                            const TermTable& terms) {
  Explanation set{"conflict set",
                  fmt::format("{} waiting, {} refracted", conflicts.waiting, conflicts.refracted)};
  for (const ConflictSet::Rival& rival : conflicts.first) {
    const Rule& rule = program.rules[rival.rule];
    NamedValues values;
    for (const Slot slot : rule.variables)
      values.emplace_back(rule.source->variable_names[slot],
                          paper_notation(terms[rival.values[values.size()]]));
    set.add({"instance",
             fmt::format("{}, priority {}{}{}", rule.source->describe(), rule.source->priority,
                         values.empty() ? "" : ", ", write_values(values))});
  }
  if (conflicts.waiting > conflicts.first.size())
    set.add({"note",
             fmt::format("{} more wait behind these", conflicts.waiting - conflicts.first.size())});
  return set;
}

}  // namespace

Explanation explain_cycle(const Cycle& cycle, const Program& program, const FiringLog& log,
                          const TermTable& terms) {
  History history(program, log, terms, {}, 1);
  Explanation node{"cycle", std::to_string(cycle.number)};
  node.add(conflict_set_of(cycle.conflicts, program, terms));
  node.add({"won by", reason_for_winning(cycle.conflicts, program)});
  Explanation& firing = node.add(history.firing(cycle.number));
  for (Explanation& premise : firing.children) premise.children.clear();
  for (const std::size_t fact : cycle.retracted)
    node.add({"retracts", paper_notation(history.fact_at(fact))});
  for (const std::size_t fact : cycle.asserted)
    node.add({"asserts", paper_notation(history.fact_at(fact))});
  for (const Execution& execution : cycle.executed)
    node.add({"executes", paper_notation(execution)});
  return node;
}

void trace_cycles(FiringLog& log, const Program& program,
                  std::function<void(const std::string&)> write) {
  log.on_cycle = [&log, &program, write = std::move(write)](const Cycle& cycle,
                                                            const TermTable& terms) {
    write(write_tree(explain_cycle(cycle, program, log, terms)));
  };
}

}  // namespace rifd2rme
