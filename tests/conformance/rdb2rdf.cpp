// The W3C's RDB2RDF test cases.
#include <fmt/core.h>

#include <cstdlib>

#include "kb/support/text.hpp"
#include "tests/conformance/manifest.hpp"
#include "tests/support/graph.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::test {
namespace {

namespace fs = std::filesystem;

/// Loads the case's tables, once for all cases of its folder, and gives the source that has them.
std::string load_database(const fs::path& folder, const std::string& database) {
  const fs::path special =
      folder / fmt::format("create.{}.sql", database == "odbc" ? "sqlite" : database);
  const fs::path script = fs::exists(special) ? special : folder / "create.sql";
  if (database == "sqlite") return script;

  static const Workspace files;
  static std::map<std::string, Outcome> loaded;
  const std::string name = ascii_lower(folder.filename().string().substr(0, 4));
  const std::map<std::string, std::string> commands{
      {"odbc", "sqlite3 -bail {}"},
      {"postgresql", "on-postgresql {}"},
      {"mariadb",
       R"(on-mariadb {} --init-command="SET sql_mode = 'ANSI_QUOTES,PIPES_AS_CONCAT', time_zone = '+00:00'")"}};
  if (!loaded.contains(name))
    loaded[name] = files.shell(replace_all(commands.at(database), "{}", name) + " <" +
                               shell_word(script.string()));
  if (loaded[name].status != 0)
    throw std::runtime_error("cannot load the database: " + loaded[name].errors);
  if (database == "odbc") return "odbc:Driver=SQLite3;Database=" + (files.path() / name).string();
  return fmt::format("{}/{}", std::getenv(ascii_upper(database).c_str()), name);
}

std::string run_rdb2rdf_case(const fs::path& folder, const Record& record,
                             const std::string& database) {
  const bool is_direct = record.at("kind") == "direct";
  const Outcome outcome =
      Workspace().rifd2rme({"run", is_direct ? "direct" : folder / record.at("mapping"), "--strict",
                            "--db", load_database(folder, database)});
  if (record.at("expected") == "error") {
    // The error must be the mapping's, and not one of reaching the database.
    const bool is_placed =
        outcome.errors.starts_with((folder / record.at("mapping")).string() + ':');
    return outcome.status == 1 && is_placed ? "" : "no error in the mapping: " + outcome.errors;
  }
  if (outcome.status != 0) return outcome.errors;
  return difference(parse_graph(read_file(folder / record.at("expected")),
                                is_direct ? RdfSyntax::turtle : RdfSyntax::n_quads, true),
                    parse_graph(outcome.output));
}

}  // namespace

std::vector<Case> rdb2rdf_cases(const std::string& kind, const std::string& database) {
  const fs::path suite = shared_folder() / "w3c-rdb2rdf";
  std::vector<Case> cases;
  for (const Record& record : read_records(suite / "cases.tsv")) {
    if (record.at("kind") != kind) continue;
    cases.push_back({record.at("id"), [=] {
                       return run_rdb2rdf_case(suite / record.at("folder"), record, database);
                     }});
  }
  return cases;
}

}  // namespace rifd2rme::test
