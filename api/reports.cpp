#include "api/reports.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace rifd2rme {

Json json_of(const GraphDifference& difference) {
  Json predicates = Json::array();
  for (const auto& [iri, own] : difference.predicates) {
    predicates.push_back({{"predicate", iri},
                          {"added", own.counts[0]},
                          {"removed", own.counts[1]},
                          {"addedExamples", own.examples[0]},
                          {"removedExamples", own.examples[1]}});
  }
  return {{"added", difference.totals[0]},
          {"removed", difference.totals[1]},
          {"common", difference.common},
          {"predicates", std::move(predicates)}};
}

Json json_of(const std::vector<Coverage>& coverage) {
  Json entries = Json::array();
  for (const Coverage& entry : coverage) {
    entries.push_back({{"kind", word_for(entry.kind)},
                       {"name", entry.name},
                       {"verdict", word_for(entry.recovery)},
                       {"rules", entry.rules},
                       {"reason", entry.reason}});
  }
  return entries;
}

Json json_of(const Schema& schema) {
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

}  // namespace rifd2rme
