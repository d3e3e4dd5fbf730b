#include "web/endpoint/examples.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/iri.hpp"

namespace rifd2rme {
namespace {

std::string variable_for(const std::string& iri) {
  std::string name = local_name_of(iri);
  std::erase_if(name, [](char c) { return !is_alphanumeric(c); });
  return name;
}

Example table_of_class(const IndexedRule& typing, std::span<const IndexedRule> rules,
                       const Prefixes& prefixes) {
  constexpr std::size_t max_columns = 5;
  const std::string& type = typing.shapes[Statement::object].constant()->text();
  std::set<std::string> declarations;
  const auto name_of = [&](const std::string& iri) {
    if (const Prefix* prefix = prefixes.best_for(iri))
      declarations.insert(fmt::format("PREFIX {}: <{}>\n", prefix->name, prefix->iri));
    return prefixes.abbreviate(iri);
  };
  std::string patterns = fmt::format("  ?resource a {} .\n", name_of(type));
  std::set<std::string> names{"", "resource"};
  for (const IndexedRule& rule : rules) {
    const std::optional<Value>& property = rule.shapes[Statement::predicate].constant();
    if (property && !ns::rdf.has("type", property->text()) && names.size() < max_columns + 2 &&
        rule.shapes[Statement::subject].may_equal(typing.shapes[Statement::subject]) &&
        rule.shapes[Statement::graph].may_equal(typing.shapes[Statement::graph]) &&
        names.insert(variable_for(property->text())).second)
      patterns += fmt::format("  OPTIONAL {{ ?resource {} ?{} }}\n", name_of(property->text()),
                              variable_for(property->text()));
  }
  if (typing.statement().terms.size() > Statement::graph)
    patterns = "GRAPH ?_graph {\n" + patterns + "}\n";
  return {local_name_of(type),
          fmt::format("{}SELECT * WHERE {{\n{}}}\nLIMIT 20",
                      join({declarations.begin(), declarations.end()}, ""), patterns)};
}

}  // namespace

std::vector<Example> example_queries(std::span<const IndexedRule> rules,
                                     const GraphVocabulary& vocabulary) {
  constexpr std::size_t max_classes = 12;
  std::vector<Example> examples;
  std::set<Value> classes;
  for (const IndexedRule& rule : rules) {
    const std::optional<Value>& type = rule.shapes[Statement::object].constant();
    if (rule.shapes[Statement::predicate].constant() == Value::iri(ns::rdf("type")) && type &&
        type->is_iri() && !type->text().starts_with("http://www.w3.org/") &&
        examples.size() < max_classes && classes.insert(*type).second)
      examples.push_back(table_of_class(rule, rules, vocabulary.prefixes));
  }
  examples.push_back({"Some triples", "SELECT * WHERE { ?subject ?property ?value }\nLIMIT 20"});
  examples.push_back({"Classes by size",
                      "SELECT ?class (COUNT(*) AS ?members) WHERE { ?resource a ?class }\nGROUP BY "
                      "?class\nORDER BY DESC(?members)"});
  return examples;
}

}  // namespace rifd2rme
