// Runs the cases that a public suite lists, and holds the results against the known failures.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace rifd2rme::test {

/// A line of a file with tabs between its fields, by the names in the first line.
using Record = std::map<std::string, std::string>;
std::vector<Record> read_records(const std::filesystem::path& path);

struct Case {
  std::string name;
  /// Empty if the case passes; else what went wrong.
  std::function<std::string()> run;
};

/// Prints a row of the table in docs/conformance.md, and one for each known failure. False if a
/// case fails that known-failures.tsv does not list, or passes though it is listed.
bool run_suite(const std::string& suite, const std::vector<Case>& cases);

/// `kind` is direct or r2rml. `database` is sqlite, odbc, postgresql or mariadb.
std::vector<Case> rdb2rdf_cases(const std::string& kind, const std::string& database);
std::vector<Case> rif_cases(bool in_presentation_syntax);
/// `variant` is syntax, evaluation (on the store) or live.
std::vector<Case> sparql_cases(const std::string& variant);
std::vector<Case> entailment_cases(bool of_owl);
std::vector<Case> rdf_xml_cases();

/// `variant` is core or functions or, for the older cases, files, postgresql or mariadb.
std::vector<Case> rml_cases(const std::string& variant);
std::vector<Case> yarrrml_cases();
std::vector<Case> obda_cases(const std::string& server);

}  // namespace rifd2rme::test
