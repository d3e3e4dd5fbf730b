// conformance_runner SUITE...: runs public test suites against the built program.
#include <cstdio>
#include <cstdlib>

#include "tests/conformance/manifest.hpp"
#include "tests/support/workspace.hpp"

int main(int count, char** words) try {
  using namespace rifd2rme::test;
  if (!std::filesystem::exists(shared_folder() / "w3c-rif")) {
    std::printf("skipped: the public suites are not in %s\n", shared_folder().c_str());
    return skipped_status;
  }
  bool passed = count > 1;
  for (const std::string& suite : std::vector<std::string>(words + 1, words + count)) {
    const std::string kind = suite.substr(0, suite.find('-'));
    const std::string variant = suite.substr(kind.size() + 1);
    const std::vector<Case> cases = kind == "rif"          ? rif_cases(variant == "presentation")
                                    : kind == "sparql"     ? sparql_cases(variant)
                                    : kind == "entailment" ? entailment_cases(variant == "owl")
                                    : kind == "rml"        ? rml_cases(variant)
                                    : kind == "yarrrml"    ? yarrrml_cases()
                                    : kind == "obda"       ? obda_cases(variant)
                                    : kind == "rdf"        ? rdf_xml_cases()
                                                           : rdb2rdf_cases(kind, variant);
    passed = run_suite(suite, cases) && passed;
  }
  return passed ? EXIT_SUCCESS : EXIT_FAILURE;
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
  return EXIT_FAILURE;
}
