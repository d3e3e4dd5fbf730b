#include "tests/conformance/manifest.hpp"

#include <fmt/core.h>

#include "kb/support/text.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::test {

std::vector<Record> read_records(const std::filesystem::path& path) {
  const std::string text = read_file(path);
  const std::vector<std::string_view> lines = split(trim(text), "\n");
  const std::vector<std::string_view> names = split(lines.front(), "\t");
  std::vector<Record> records;
  for (std::size_t line = 1; line < lines.size(); ++line) {
    const std::vector<std::string_view> fields = split(lines[line], "\t");
    Record& record = records.emplace_back();
    for (std::size_t i = 0; i < names.size(); ++i) record[std::string(names[i])] = fields.at(i);
  }
  return records;
}

bool run_suite(const std::string& suite, const std::vector<Case>& cases) {
  std::map<std::string, Record> known;
  std::string listed;
  for (const Record& record :
       read_records(source_folder() / "tests/conformance/known-failures.tsv")) {
    if (!suite.starts_with(record.at("suite"))) continue;
    for (const std::string_view name : split(record.at("cases"), ", "))
      known[std::string(name)] = record;
    listed += fmt::format("| {} | {} | {} |\n", record.at("suite"), record.at("cases"),
                          record.at("reason"));
  }
  std::size_t passed = 0;
  std::string surprises;
  for (const Case& one : cases) {
    std::string fault;
    try {
      fault = one.run();
    } catch (const std::exception& error) {
      fault = fmt::format("exception: {}", error.what());
    }
    if (fault.empty()) ++passed;
    const auto entry = known.extract(one.name);
    const bool is_expected =
        entry ? fault.find(entry.mapped().at("symptom")) != std::string::npos : fault.empty();
    if (!is_expected) {
      surprises += fmt::format("{}: {}\n", one.name,
                               fault.empty() ? "passes, but is listed as failing" : fault);
    }
  }
  for (const auto& [name, record] : known) surprises += name + ": is listed, but is no case\n";
  const std::string rows =
      fmt::format("| {} | {} of {} |\n{}", suite, passed, cases.size(), listed);
  const std::string page = read_file(source_folder() / "docs/conformance.md");
  for (const std::string_view row : split(rows, "\n")) {
    if (page.find(row) == std::string::npos)
      surprises += fmt::format("docs/conformance.md lacks: {}\n", row);
  }
  fmt::print("{}{}", rows, surprises);
  return surprises.empty() && !cases.empty();
}

}  // namespace rifd2rme::test
