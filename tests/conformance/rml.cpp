// The test cases of RML, of YARRRML, and of Ontop's mapping language.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "database/files/csv/csv_parser.hpp"
#include "kb/support/text.hpp"
#include "tests/conformance/manifest.hpp"
#include "tests/conformance/rdf_manifest.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::test {
namespace {

std::vector<Record> read_csv_records(const std::filesystem::path& path) {
  const TextChunk text{.text = read_file(path)};
  const CsvSyntax syntax;
  std::vector<std::string> names;
  std::vector<Record> records;
  for (CsvParser parser(text, syntax); parser.next();) {
    Record record;
    for (const CsvField& field : parser.fields()) {
      if (parser.line() == 1) names.emplace_back(field.text);
      if (parser.line() != 1) record[names.at(record.size())] = field.text;
    }
    if (!record.empty()) records.push_back(record);
  }
  return records;
}

/// Runs a script in a database of its own, less the lines that choose another, and gives that
/// source.
std::string load_on_server(const std::filesystem::path& script, const std::string& server) {
  static std::map<std::string, std::string> loaded;
  std::string text;
  const std::string whole = read_file(script);
  for (const std::string_view line : split(whole, "\n")) {
    const auto starts = [&](std::string_view word) { return line.starts_with(word); };
    if (std::ranges::none_of(
            std::array{"USE ", "DROP DATABASE", "CREATE DATABASE", "\\connect", "CREATE SCHEMA"},
            starts))
      text.append(line) += '\n';
  }
  const auto [entry, is_new] = loaded.try_emplace(text, fmt::format("rml{}", loaded.size()));
  if (is_new) {
    const Workspace files;
    files.write("script.sql", (server == "mariadb" ? "SET time_zone = '+00:00';\n" : "") +
                                  replace_all(text, " test.", " "));
    const Outcome outcome = files.shell(fmt::format("on-{} {} <script.sql", server, entry->second));
    if (outcome.status != 0)
      throw std::runtime_error("cannot load the database: " + outcome.errors);
  }
  return fmt::format("{}/{}", std::getenv(ascii_upper(server).c_str()), entry->second);
}

std::string run_rml_case(const std::filesystem::path& folder, bool must_fail,
                         std::vector<std::string> options) {
  options.insert(options.begin(), {"run", folder / "mapping.ttl"});
  const Outcome outcome = Workspace().rifd2rme(options);
  if (must_fail) {
    const bool is_placed = outcome.errors.starts_with(folder.string());
    return outcome.status == 1 && is_placed
               ? ""
               : "no error in the mapping or its files: " + outcome.errors;
  }
  if (outcome.status != 0) return outcome.errors;
  return difference(parse_graph(read_file(folder / "output.nq"), RdfSyntax::n_quads, true),
                    parse_graph(outcome.output));
}

// The older cases expect a statement with a data error to be left out. Under --strict, a reference
// that selects nothing is an error.
std::vector<Case> legacy_rml_cases(const std::string& variant) {
  const std::filesystem::path suite = shared_folder() / "rml/legacy";
  const std::string server =
      variant == "mariadb" ? "MySQL" : (variant == "postgresql" ? "PostgreSQL" : "");
  std::map<std::string, bool> must_fail;
  for (const Record& record : read_csv_records(suite / "metadata.csv"))
    must_fail[record.at("RML id")] = record.at("error expected?") == "true";
  std::vector<Case> cases;
  for (const auto& entry : std::filesystem::directory_iterator(suite)) {
    const std::filesystem::path& folder = entry.path();
    const std::string id = folder.filename();
    if (!entry.is_directory() || (server.empty() ? id.ends_with("SQL") : !id.ends_with(server)))
      continue;
    cases.push_back({id, [=, fails = must_fail[id]] {
                       std::vector<std::string> options{"--on-error=skip", "--strict"};
                       if (!server.empty())
                         options.back() =
                             "--db=" + load_on_server(folder / "resource.sql", variant);
                       return run_rml_case(folder, fails, options);
                     }});
  }
  std::ranges::sort(cases, {}, &Case::name);
  return cases;
}

/// Each of the suite's made-up functions gives a result for each input, which shows all three.
constexpr std::string_view made_up_functions = R"(Document(Prefix(rm <urn:rifd2rme:>) Group(
  Forall ?call ?f ?p ?value (If And(?call[rm:function -> ?f ?p -> ?value] Not(?p = rm:function) Not(?p = rm:result))
    Then ?call[rm:result -> External(rm:text(?f ?p ?value))]))))";

std::string run_yarrrml_case(const std::filesystem::path& folder) {
  const Workspace files;
  files.write("functions.rifps", made_up_functions);
  files.write("empty.sql", "");
  const auto rules_of = [&](const std::string& names) {
    const Outcome outcome = files.shell(fmt::format(
        "set -o pipefail; rifd2rme show rules {}/{} functions.rifps --db empty.sql -q | sort",
        shell_word(folder.string()), names));
    if (outcome.status != 0 || outcome.output.empty()) throw std::runtime_error(outcome.errors);
    // The twins have spaces for the line ends in a query.
    return replace_all(outcome.output, "\\n", " ");
  };
  // One case has two files, and their union in place of RML.
  const bool is_union = !std::filesystem::exists(folder / "mapping.yml");
  const std::string ours = rules_of(is_union ? "mapping_input?.yml" : "mapping.yml");
  const std::string twins = rules_of(is_union ? "mapping_output.yml" : "mapping.ttl");
  return ours == twins ? "" : fmt::format("other rules:\n{}in place of\n{}", ours, twins);
}

std::string run_obda_case(const Manifest& manifest, const Value& entry, const std::string& source) {
  const std::string query = path_of(manifest.one(manifest.one(entry, "action"), "query"));
  const Outcome outcome =
      Workspace().rifd2rme({"query", path_of(manifest.one(entry, "mappings")), "--ontology",
                            path_of(manifest.one(entry, "knowledgebase")), "--db", source,
                            "--strict", "--format", "tsv", "--file", query});
  const std::string expected = read_file(path_of(manifest.one(entry, "result")));
  if (expected.find("thrownException") != std::string::npos)
    return outcome.status == 1 && outcome.errors.find(query + ':') != std::string::npos
               ? ""
               : "answered, where Ontop fails: " + outcome.output;
  if (outcome.status != 0) return outcome.errors;
  const std::size_t start = expected.find('"', expected.find("rsi:size")) + 1;
  const std::string size = expected.substr(start, expected.find('"', start) - start);
  const std::string found = std::to_string(std::ranges::count(outcome.output, '\n') - 1);
  return found == size ? "" : fmt::format("{} solutions, and not {}", found, size);
}

}  // namespace

std::vector<Case> rml_cases(const std::string& variant) {
  if (variant != "core" && variant != "functions") return legacy_rml_cases(variant);
  const std::filesystem::path suite = shared_folder() / "rml" / variant;
  std::vector<Case> cases;
  for (const Record& record : read_csv_records(suite / "metadata.csv"))
    cases.push_back({record.at("ID"), [=] {
                       return run_rml_case(suite / record.at("ID"), record.at("error") == "true",
                                           {"--base=http://example.com/"});
                     }});
  return cases;
}

std::vector<Case> yarrrml_cases() {
  std::vector<Case> cases;
  for (const auto& entry : std::filesystem::directory_iterator(shared_folder() / "yarrrml")) {
    if (entry.is_directory())
      cases.push_back({entry.path().filename(), [=] { return run_yarrrml_case(entry.path()); }});
  }
  std::ranges::sort(cases, {}, &Case::name);
  return cases;
}

std::vector<Case> obda_cases(const std::string& server) {
  const std::filesystem::path suite = shared_folder() / "obda";
  const std::string dialect = server == "postgresql" ? "pgsql" : "mysql";
  const std::string source = load_on_server(suite / fmt::format("create-{}.sql", dialect), server);
  std::vector<Case> cases;
  for (const char* group : {"simplecq", "modifiers", "filters", "datatypes"}) {
    const auto manifest =
        std::make_shared<Manifest>(suite / group / fmt::format("manifest-{}.ttl", dialect));
    for (const Value& entry : manifest->entries())
      cases.push_back({fmt::format("{}/{}", group, last_part_of(entry.text())),
                       [=] { return run_obda_case(*manifest, entry, source); }});
  }
  return cases;
}

}  // namespace rifd2rme::test
