#include "web/endpoint/description.hpp"

#include "kb/iri.hpp"

namespace rifd2rme {
namespace {

constexpr Namespace sd{"sd", "http://www.w3.org/ns/sparql-service-description#"};
constexpr Namespace datasets{"void", "http://rdfs.org/ns/void#"};
constexpr Namespace format_names{"formats", "http://www.w3.org/ns/formats/"};

}  // namespace

Prefixes description_prefixes() {
  Prefixes prefixes;
  for (const Namespace& space : {sd, datasets, format_names, ns::rdf})
    prefixes.declare(std::string(space.prefix), std::string(space.iri));
  return prefixes;
}

void describe_service(const std::string& endpoint, const GraphVocabulary& vocabulary,
                      bool unites_graphs, const sparql::RowSink& take) {
  Value subject = Value::iri(endpoint);
  const auto say = [&](const std::string& property, const Value& object) {
    const Value predicate = Value::iri(property);
    take(std::array<const Value*, 3>{&subject, &predicate, &object});
  };
  const Value dataset = Value::iri(endpoint + "#dataset");
  say(ns::rdf("type"), Value::iri(sd("Service")));
  say(sd("endpoint"), subject);
  say(sd("supportedLanguage"), Value::iri(sd("SPARQL11Query")));
  for (const char* format : {"SPARQL_Results_JSON", "SPARQL_Results_XML", "SPARQL_Results_CSV",
                             "SPARQL_Results_TSV", "Turtle", "N-Triples", "RDF_XML", "JSON-LD"})
    say(sd("resultFormat"), Value::iri(format_names(format)));
  if (unites_graphs) say(sd("feature"), Value::iri(sd("UnionDefaultGraph")));
  say(sd("defaultDataset"), dataset);

  subject = dataset;
  say(ns::rdf("type"), Value::iri(sd("Dataset")));
  say(ns::rdf("type"), Value::iri(datasets("Dataset")));
  say(sd("defaultGraph"), Value::local("graph", "default"));
  say(datasets("sparqlEndpoint"), Value::iri(endpoint));
  for (const std::string& start : vocabulary.resource_starts)
    say(datasets("uriSpace"), Value::string(start));
  std::set<std::string> namespaces;
  std::vector<std::tuple<Value, std::string, std::string>> partitions;
  for (const auto& [kind, iris] :
       {std::pair{"class", &vocabulary.classes}, {"property", &vocabulary.properties}}) {
    for (const std::string& iri : *iris) {
      namespaces.insert(iri.substr(0, iri.size() - last_part_of(iri).size()));
      partitions.emplace_back(Value::local(std::to_string(partitions.size()), kind), datasets(kind),
                              iri);
      say(datasets(kind) + "Partition", std::get<0>(partitions.back()));
    }
  }
  for (const std::string& space : namespaces)
    say(datasets("vocabulary"),
        Value::iri(space.ends_with('#') ? space.substr(0, space.size() - 1) : space));
  for (const auto& [node, property, iri] : partitions) {
    subject = node;
    say(property, Value::iri(iri));
  }
}

}  // namespace rifd2rme
