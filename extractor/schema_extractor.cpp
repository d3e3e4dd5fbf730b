#include "extractor/schema_extractor.hpp"

#include <algorithm>

#include "kb/namespaces.hpp"

namespace rifd2rme {
namespace {

bool is_in_foreign_key(const Table& table, std::size_t column) {
  return std::ranges::any_of(table.foreign_keys, [&](const ForeignKey& key) {
    return std::ranges::find(key.columns, column) != key.columns.end();
  });
}

Value list_of(const Table& table, const Key& key) {
  return Value::list_of_strings(table.names_of(key));
}

void add_facts(const Table& table, std::vector<Fact>& facts) {
  const Value name = Value::string(table.name);
  facts.push_back(Fact::atom(ns::ex("table"), {name}));
  if (table.kind == Table::Kind::view) facts.push_back(Fact::atom(ns::rm("view"), {name}));
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const Column& column = table.columns[i];
    if (column.is_hidden) continue;
    const std::vector arguments{Value::string(column.name), name, Value::string(column.type)};
    facts.push_back(Fact::atom(ns::ex("col"), arguments));
    if (!is_in_foreign_key(table, i)) facts.push_back(Fact::atom(ns::ex("nonFK"), arguments));
    if (column.not_null) facts.push_back(Fact::atom(ns::rm("notNull"), {arguments[0], name}));
  }
  if (!table.primary_key.empty())
    facts.push_back(Fact::atom(ns::ex("pk"), {list_of(table, table.primary_key), name}));
  for (const Key& key : table.unique_keys)
    facts.push_back(Fact::atom(ns::rm("unique"), {list_of(table, key), name}));
  for (const ForeignKey& key : table.foreign_keys) {
    facts.push_back(Fact::atom(
        ns::ex("fk"), {list_of(table, key.columns), name, list_of(*key.target, key.target_columns),
                       Value::string(key.target->name)}));
  }
}

}  // namespace

std::vector<Fact> extract_facts(const Schema& schema) {
  std::vector<Fact> facts;
  for (const Table& table : schema.tables()) {
    if (table.has_facts) add_facts(table, facts);
  }
  return facts;
}

std::vector<Predicate> schema_predicates() {
  const auto atom = [](std::string name, std::size_t arity) {
    return Predicate{Predicate::Form::atom, Value::iri(std::move(name)), arity};
  };
  return {atom(ns::ex("table"), 1),   atom(ns::ex("col"), 3), atom(ns::ex("nonFK"), 3),
          atom(ns::ex("pk"), 2),      atom(ns::ex("fk"), 4),  atom(ns::rm("unique"), 2),
          atom(ns::rm("notNull"), 2), atom(ns::rm("view"), 1)};
}

}  // namespace rifd2rme
