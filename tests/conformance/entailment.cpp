// The W3C's SPARQL entailment cases, on the live database. A case's triples about individuals are
// rows of a table, and the others are its ontology.
#include <fmt/core.h>

#include "database/sql/name.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "tests/conformance/manifest.hpp"
#include "tests/conformance/rdf_manifest.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::test {
namespace {

constexpr std::string_view mapping_of_triples = R"(
Document(Prefix(ex <http://www.hhu.edu.cn/RIF-mapping/>) Prefix(rm <urn:rifd2rme:>) Group(
  Forall ?s ?p ?text (
    If And(?s = External(rm:iri(External(ex:data("t" "s")))) ?p = External(rm:iri(External(ex:data("t" "p"))))
           ?text = External(ex:data("t" "text")))
    Then Do(
      Execute(ex:triple(?s ?p External(rm:iri(External(ex:data("t" "iri"))))))
      Execute(ex:triple(?s ?p External(rm:coalesce(
        External(rm:literal(External(rm:text(?text External(ex:data("t" "if_typed")))) External(ex:data("t" "tag"))))
        External(rm:langLiteral(?text External(ex:data("t" "tag"))))))))))
))
)";

bool is_vocabulary(const Value& term) {
  return term.is_iri() && term.text().starts_with("http://www.w3.org/");
}

bool is_about_individuals(const Quad& triple) {
  if (!triple.subject.is_iri() || triple.object.is_local() || is_vocabulary(triple.object))
    return false;
  return !is_vocabulary(triple.predicate) || ns::rdf.has("type", triple.predicate.text()) ||
         ns::owl.has("sameAs", triple.predicate.text());
}

std::string row_of(const Quad& triple) {
  const auto text = [](const std::string& value) { return enclose(value, '\''); };
  const Value& object = triple.object;
  const bool is_tagged = object.type() == Datatype::lang_string;
  return fmt::format(
      "INSERT INTO t VALUES ({}, {}, {});\n", text(triple.subject.text()),
      text(triple.predicate.text()),
      object.is_iri()
          ? text(object.text()) + ", NULL, NULL, NULL"
          : fmt::format("NULL, {}, {}, {}", text(object.text()), is_tagged ? "NULL" : "''",
                        text(is_tagged ? object.language() : object.datatype())));
}

std::string run_entailment_case(const Manifest& manifest, const Value& entry,
                                const std::string& rules) {
  const Value action = manifest.one(entry, "action");
  const Value query = manifest.one(action, "query");
  std::string script =
      "CREATE TABLE t (s TEXT, p TEXT, iri TEXT, text TEXT, if_typed TEXT, tag TEXT);\n";
  std::string ontology;
  for (const Quad& triple : read_rdf_file(path_of(manifest.one(action, "data")))) {
    if (is_about_individuals(triple)) {
      script += row_of(triple);
    } else {
      ontology += fmt::format("{} {} {} .\n", write_term(triple.subject, {}),
                              write_term(triple.predicate, {}), write_term(triple.object, {}));
    }
  }
  const Workspace workspace;
  workspace.write("t.sql", script);
  workspace.write("ontology.nt", ontology);
  workspace.write("mapping.rifps", mapping_of_triples);
  const Outcome outcome = workspace.rifd2rme(
      {"query", "mapping.rifps", "--db", "t.sql", "--ontology", "ontology.nt", "--entailment",
       rules, "--file", path_of(query).string(), "--base", query.text(), "--format", "xml"});
  if (outcome.status != 0) return fmt::format("exit status {}: {}", outcome.status, outcome.errors);
  return difference(
      as_graph(parse_results(read_file(path_of(manifest.one(entry, "result"))), "srx"), false,
               false),
      as_graph(parse_results(outcome.output, "srx"), false, false));
}

/// The last words of the IRIs that are the property's value, or are in its list.
std::set<std::string> names_in(const Manifest& manifest, const Value& action,
                               std::string_view property) {
  std::set<std::string> names;
  for (Value node : manifest.all(action, property)) {
    for (; node.is_local(); node = manifest.one(node, "rest"))
      names.insert(local_name_of(manifest.one(node, "first").text()));
    names.insert(local_name_of(node.text()));
  }
  return names;
}

/// Empty if the case is not of this suite.
std::string rules_for(const Manifest& manifest, const Value& action, bool of_owl) {
  const std::set<std::string> regimes = names_in(manifest, action, "entailmentRegime");
  if (of_owl) return names_in(manifest, action, "EntailmentProfile").contains("RL") ? "owl-rl" : "";
  if (regimes.contains("RDFS")) return "rdfs";
  return regimes.contains("RDF") ? (source_folder() / "rules/entailment/rdf.rifps").string() : "";
}

}  // namespace

std::vector<Case> entailment_cases(bool of_owl) {
  const auto manifest = std::make_shared<Manifest>(
      std::filesystem::canonical(shared_folder() / "w3c-entailment" / "manifest.ttl"));
  std::vector<Case> cases;
  for (const Value& entry : manifest->entries()) {
    for (const Value& action : manifest->all(entry, "action")) {
      const std::string rules = rules_for(*manifest, action, of_owl);
      if (!rules.empty())
        cases.push_back({local_name_of(entry.text()),
                         [=] { return run_entailment_case(*manifest, entry, rules); }});
    }
  }
  return cases;
}

}  // namespace rifd2rme::test
