// The W3C's RDF/XML cases.
#include "engine/rdf_xml_reader.hpp"
#include "kb/support/diagnostics.hpp"
#include "tests/conformance/manifest.hpp"
#include "tests/conformance/rdf_manifest.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::test {
namespace {

Graph graph_of_quads(const std::vector<Quad>& quads) {
  Graph graph;
  for (const Quad& quad : quads) graph.insert({quad.subject, quad.predicate, quad.object, Value()});
  return graph;
}

std::string run_rdf_xml_case(const Manifest& manifest, const Value& entry) {
  const std::filesystem::path path = path_of(manifest.one(entry, "action"));
  const std::string base = "https://w3c.github.io/rdf-tests/rdf/rdf11/rdf-xml/" +
                           (path.parent_path().filename() / path.filename()).string();
  const std::vector<Value> results = manifest.all(entry, "result");
  const Source source = read_source(path.string());
  try {
    const Graph graph = graph_of_quads(read_rdf_xml(source, base).quads);
    return results.empty() ? "it is accepted"
                           : difference(graph_of_quads(read_rdf_file(path_of(results[0]))), graph);
  } catch (const Error& error) {
    return results.empty() ? "" : error.what();
  }
}

}  // namespace

std::vector<Case> rdf_xml_cases() {
  const auto manifest = std::make_shared<Manifest>(
      std::filesystem::canonical(shared_folder() / "w3c-rdfxml" / "manifest.ttl"));
  std::vector<Case> cases;
  for (const Value& entry : manifest->entries())
    cases.push_back(
        {local_name_of(entry.text()), [=] { return run_rdf_xml_case(*manifest, entry); }});
  return cases;
}

}  // namespace rifd2rme::test
