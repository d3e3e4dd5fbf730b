#include "web/studio/stages.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "engine/explanation/trace.hpp"
#include "mapper/explain/row_nodes.hpp"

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

void add_preview(const Preview& preview, Json& answer) {
  answer["preview"] = {{"triples", preview.lines}, {"cut", preview.cut}};
}

void add_stages(Session& session, std::uint64_t preview_rows, Json& answer) {
  const Program& program = session.mapping().program;
  Inspection inspection;
  const FiringLog& log = inspection.log;
  inspection.on_facts = [&](const Schema& schema, const std::vector<Fact>& a_priori) {
    answer["schema"] = outline_of(schema);
    answer["facts"] = answer["cycles"] = Json::array();
    answer["firings"] = 0;
    for (const std::vector<Fact>& facts : {a_priori, program.facts()}) {
      for (const Fact& fact : facts) answer["facts"].push_back(paper_notation(fact));
    }
  };
  inspection.log.on_cycle = [&](const Cycle& cycle, const TermTable& terms) {
    answer["firings"] = cycle.number;
    if (cycle.number <= max_cycles_shown)
      answer["cycles"].push_back(json_of(explain_cycle(cycle, program, log, terms)));
  };
  inspection.on_rules = [&](const Derivation& derivation) {
    answer["rules"] = Json::array();
    for (const ExecutableRule& rule : derivation.rules) {
      Explanation node = executable_node(rule);
      node.firing = rule.firing;
      answer["rules"].push_back(json_of(node));
    }
    answer["written"] = written_rules(program, log);
  };
  inspection.on_preview = [&](const Preview& preview) { add_preview(preview, answer); };
  inspection.on_sql = [&](const std::string& sql) { answer["sql"] = sql; };
  session.inspect(inspection, preview_rows);
}

}  // namespace rifd2rme
