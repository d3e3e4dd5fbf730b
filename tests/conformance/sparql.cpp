// The W3C's SPARQL 1.0 and 1.1 query cases, on the embedded store and on the live database.
#include <fmt/core.h>

#include <algorithm>
#include <regex>

#include "kb/iri.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "sparql/store/store.hpp"
#include "tests/conformance/manifest.hpp"
#include "tests/conformance/mapped_triples.hpp"
#include "tests/conformance/rdf_manifest.hpp"
#include "tests/conformance/sparql_results.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::test {
namespace {

namespace fs = std::filesystem;

/// Each pair is a file, and whether it is a named graph.
using DataFiles = std::set<std::pair<Value, bool>>;

std::vector<Quad> quads_in(const DataFiles& files) {
  std::vector<Quad> quads;
  for (const auto& [file, is_named] : files) {
    for (Quad quad : read_rdf_file(path_of(file))) {
      for (Value* term : {&quad.subject, &quad.object}) {
        if (term->is_local())
          *term = Value::local(term->text(), fmt::format("{}{}", file.text(), is_named));
      }
      if (is_named) quad.graph = file;
      quads.push_back(std::move(quad));
    }
  }
  return quads;
}

void fill_store(const fs::path& path, const std::vector<Quad>& quads) {
  StoreWriter store(path.string());
  store.place();
  store.begin();
  for (const Quad& quad : quads)
    store.apply(Change::addition,
                {write_term(quad.subject, {}), write_term(quad.predicate, {}),
                 write_term(quad.object, {}), quad.graph ? write_term(*quad.graph, {}) : ""});
  store.commit({"suite", 1});
}

Outcome ask(const Value& query, const DataFiles& files, const std::string& format, bool is_live) {
  const Workspace workspace;
  std::vector<std::string> words{"query",  "--strict",   "--file",   path_of(query).string(),
                                 "--base", query.text(), "--format", format};
  if (is_live) {
    write_mapped_triples(quads_in(files), workspace);
    words.insert(words.end(), {"triples.ttl", "--db", "triples.sql"});
  } else {
    fill_store(workspace.path() / "store", quads_in(files));
    words.insert(words.end(), {"--store", "store"});
  }
  return workspace.rifd2rme(words);
}

std::string run_syntax_case(const Value& query, bool is_valid) {
  const Outcome outcome = ask(query, {}, "json", false);
  const bool is_rejected =
      outcome.status == 1 &&
      std::regex_search(outcome.errors, std::regex(R"(\.rq:\d+:\d+: error: )"));
  return (is_valid ? outcome.status == 0 : is_rejected)
             ? ""
             : fmt::format("exit status {}: {}", outcome.status, outcome.errors);
}

std::string run_evaluation_case(const Manifest& manifest, const Value& entry, bool is_live) {
  const Value action = manifest.one(entry, "action");
  const Value query = manifest.one(action, "query");
  const std::string text = read_file(path_of(query));
  DataFiles files;
  for (const Value& file : manifest.all(action, "data")) files.emplace(file, false);
  for (const Value& file : manifest.all(action, "graphData")) files.emplace(file, true);
  // FROM never fetches, so the store must have those graphs.
  const std::regex from(R"(FROM\s+(NAMED\s+)?<([^>]*)>)");
  for (std::sregex_iterator found(text.begin(), text.end(), from); found != std::sregex_iterator();
       ++found)
    files.emplace(Value::iri(resolve_iri((*found)[2], query.text())), true);

  const fs::path result = path_of(manifest.one(entry, "result"));
  const std::string extension = result.extension().string().substr(1);
  const bool is_rdf = extension == "ttl" || extension == "rdf";
  const bool is_graph = is_rdf && read_file(result).find("tests/result-set#") == std::string::npos;
  const std::string format = is_rdf ? "srj" : extension;
  const std::map<std::string, std::string> names{
      {"srj", "json"}, {"srx", "xml"}, {"csv", "csv"}, {"tsv", "tsv"}};
  const Outcome outcome = ask(query, files, is_graph ? "ttl" : names.at(format), is_live);
  if (outcome.status != 0) return fmt::format("exit status {}: {}", outcome.status, outcome.errors);
  if (is_graph) {
    Graph expected;
    for (const Quad& quad : read_rdf_file(result))
      expected.insert({quad.subject, quad.predicate, quad.object, Value()});
    return difference(expected, parse_graph(outcome.output, RdfSyntax::turtle));
  }
  const bool is_ordered =
      ascii_upper(text.substr(text.rfind('}'))).find("ORDER BY") != std::string::npos;
  const bool is_lax = !manifest.all(entry, "resultCardinality").empty();
  return difference(as_graph(is_rdf ? results_in(read_rdf_file(result))
                                    : parse_results(read_file(result), format),
                             is_ordered, is_lax),
                    as_graph(parse_results(outcome.output, format), is_ordered, is_lax));
}

}  // namespace

std::vector<Case> sparql_cases(const std::string& variant) {
  const bool of_syntax = variant == "syntax";
  std::set<fs::path> paths;
  for (const fs::path& path :
       fs::recursive_directory_iterator(fs::canonical(shared_folder() / "w3c-sparql"))) {
    if (path.filename() == "manifest.ttl" &&
        !path.parent_path().filename().string().starts_with("sparql"))
      paths.insert(path);
  }
  std::vector<Case> cases;
  for (const fs::path& path : paths) {
    const auto manifest = std::make_shared<Manifest>(path);
    for (const Value& entry : manifest->entries()) {
      const std::string type = local_name_of(manifest->one(entry, "type").text());
      if ((type.find("Syntax") != std::string::npos) != of_syntax) continue;
      cases.push_back(
          {path.parent_path().filename().string() + '/' + local_name_of(entry.text()), [=] {
             return of_syntax ? run_syntax_case(manifest->one(entry, "action"),
                                                type.starts_with("Positive"))
                              : run_evaluation_case(*manifest, entry, variant == "live");
           }});
    }
  }
  return cases;
}

}  // namespace rifd2rme::test
