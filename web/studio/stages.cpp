#include "web/studio/stages.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "api/explain/row_nodes.hpp"
#include "engine/explanation/trace.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t max_cycles_shown = 1000;

Json outline_of(const Schema& schema) {
  std::map<const Table*, std::size_t> numbers;
  for (const Table& table : schema.tables()) numbers.emplace(&table, numbers.size());
  Json tables = Json::array();
  for (const Table& table : schema.tables()) {
    Json outline{{"name", table.name}, {"columns", Json::array()}, {"references", Json::array()}};
    for (std::size_t number = 0; number < table.columns.size(); ++number) {
      const Column& column = table.columns[number];
      if (column.is_hidden) continue;
      outline["columns"].push_back({{"name", column.name},
                                    {"type", column.type},
                                    {"isKey", std::ranges::count(table.primary_key, number) != 0}});
    }
    for (const ForeignKey& key : table.foreign_keys) {
      outline["references"].push_back({{"column", key.columns.front()},
                                       {"table", numbers.at(key.target)},
                                       {"target", key.target_columns.front()}});
    }
    tables.push_back(std::move(outline));
  }
  return tables;
}

Json written_rules(const Program& program, const FiringLog& log) {
  std::map<const RuleSource*, std::size_t> firings;
  for (std::size_t number = 1; number <= log.firings(); ++number)
    ++firings[log.firing(number).rule->source.get()];
  Json rules = Json::array();
  const RuleSource* last = nullptr;
  for (const Rule& rule : program.rules) {
    if (std::exchange(last, rule.source.get()) == rule.source.get()) continue;
    Json entry{{"name", last->name}, {"firings", firings[last]}};
    add_position(last->position, entry);
    rules.push_back(std::move(entry));
  }
  return rules;
}

}  // namespace

void add_reasoning(Pipeline& pipeline, const std::vector<Fact>& a_priori, Json& answer) {
  const Program& program = pipeline.mapping().program;
  answer["schema"] = outline_of(pipeline.schema());
  answer["facts"] = Json::array();
  for (const std::vector<Fact>& facts : {a_priori, program.facts()}) {
    for (const Fact& fact : facts) answer["facts"].push_back(paper_notation(fact));
  }

  FiringLog log;
  answer["cycles"] = Json::array();
  answer["firings"] = 0;
  log.on_cycle = [&](const Cycle& cycle, const TermTable& terms) {
    answer["firings"] = cycle.number;
    if (cycle.number <= max_cycles_shown)
      answer["cycles"].push_back(json_of(explain_cycle(cycle, program, log, terms)));
  };
  Json rules = Json::array();
  for (const ExecutableRule& rule : pipeline.reason(a_priori, &log).rules) {
    Explanation node = executable_node(rule);
    node.firing = rule.firing;
    rules.push_back(json_of(node));
  }
  answer["rules"] = std::move(rules);
  answer["written"] = written_rules(program, log);
}

}  // namespace rifd2rme
