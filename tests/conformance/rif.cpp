// The W3C's RIF Core and PRD test cases.
#include <fmt/core.h>

#include "kb/support/text.hpp"
#include "tests/conformance/manifest.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::test {
namespace {

std::string run_rif_case(const Record& record, const std::filesystem::path& folder, bool twins) {
  const auto file = [&](std::string_view name) {
    const std::filesystem::path path = folder / name;
    return twins && path.extension() == ".rif" ? path.string() + "ps" : path.string();
  };
  const std::string& expected = record.at("expected");
  const bool is_check = record.at("conclusion") == "-";
  std::vector<std::string> arguments{is_check ? "check" : "reason", file(record.at("document"))};
  if (!is_check) arguments.insert(arguments.end(), {"--entails", file(record.at("conclusion"))});
  for (const std::string_view import : split(record.at("imports"), " ")) {
    const std::size_t sign = import.find('=');
    if (import != "-")
      arguments.insert(arguments.end(), {"--import", fmt::format("{}={}", import.substr(0, sign),
                                                                 file(import.substr(sign + 1)))});
  }
  const Outcome outcome = Workspace().rifd2rme(arguments);
  const int wanted = expected == "rejected" ? 1 : (expected == "not-entailed" ? 3 : 0);
  // A document that is rejected for being unreadable would prove nothing.
  const bool explained =
      wanted != 1 || (outcome.errors.find(": error: ") != std::string::npos &&
                      outcome.errors.find("cannot read") == std::string::npos &&
                      outcome.errors.find("error: expected") == std::string::npos);
  return outcome.status == wanted && explained
             ? ""
             : fmt::format("exit status {}: {}{}", outcome.status, outcome.output, outcome.errors);
}

}  // namespace

std::vector<Case> rif_cases(bool in_presentation_syntax) {
  const std::filesystem::path suite = shared_folder() / "w3c-rif";
  std::vector<Case> cases;
  for (const Record& record : read_records(suite / "cases.tsv")) {
    cases.push_back({record.at("folder"), [=] {
                       return run_rif_case(record, suite / record.at("folder"),
                                           in_presentation_syntax);
                     }});
  }
  return cases;
}

}  // namespace rifd2rme::test
