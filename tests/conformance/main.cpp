// conformance_runner SUITE...: runs public test suites against the built program.
#include <cstdio>
#include <cstdlib>

#include "tests/conformance/manifest.hpp"
#include "tests/support/workspace.hpp"

using namespace rifd2rme::test;

namespace {

std::vector<Case> cases_of(const std::string& suite) {
  const std::string kind = suite.substr(0, suite.find('-'));
  const std::string variant = suite.substr(kind.size() + 1);
  if (kind == "rif") return rif_cases(variant == "presentation");
  if (kind == "sparql") return sparql_cases(variant);
  if (kind == "entailment") return entailment_cases(variant == "owl");
  if (kind == "rml") return rml_cases(variant);
  if (kind == "yarrrml") return yarrrml_cases();
  if (kind == "obda") return obda_cases(variant);
  return kind == "rdf" ? rdf_xml_cases() : rdb2rdf_cases(kind, variant);
}

}  // namespace

int main(int count, char** words) try {
  if (!std::filesystem::exists(shared_folder() / "w3c-rif")) {
    std::printf("skipped: the public suites are not in %s\n", shared_folder().c_str());
    return skipped_status;
  }
  bool passed = count > 1;
  for (const std::string& suite : std::vector<std::string>(words + 1, words + count)) {
    passed = run_suite(suite, cases_of(suite)) && passed;
  }
  return passed ? EXIT_SUCCESS : EXIT_FAILURE;
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
  return EXIT_FAILURE;
}
