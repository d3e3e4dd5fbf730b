#include "cli/options.hpp"

#include <fmt/core.h>
#include <sched.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <thread>

#include "api/outputs.hpp"
#include "kb/support/block_output.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

std::vector<Option> with_rule_options(std::initializer_list<Option> own) {
  std::vector<Option> options = own;
  options.insert(options.end(),
                 {option::import, option::max_firings, option::max_facts, option::quiet});
  return options;
}

std::vector<Option> with_mapping_options(std::initializer_list<Option> own) {
  std::vector<Option> options = with_rule_options(own);
  options.insert(options.begin(),
                 {option::db, option::db_schema, option::base, option::include, option::exclude,
                  option::strict, option::infer, option::ontology, option::entailment,
                  option::rich_values, option::source, option::delimiter, option::quote_mark,
                  option::header_line, option::trim_cells, option::encoding});
  return options;
}

std::string environment_variable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::optional<std::string> value_or_variable(const Invocation& invocation, const Option& option,
                                             const char* variable) {
  if (invocation.has(option) || environment_variable(variable).empty())
    return invocation.value(option);
  return environment_variable(variable);
}

ImportFiles import_files(const Invocation& invocation) {
  ImportFiles files;
  for (const std::string& entry : invocation.values(option::import)) {
    // Both an IRI and a path may hold `=`, so the split is where the rest names a file.
    std::size_t sign = entry.find('=');
    std::error_code ignored;
    while (sign != entry.rfind('=') && !std::filesystem::exists(entry.substr(sign + 1), ignored))
      sign = entry.find('=', sign + 1);
    if (sign == std::string::npos || sign == 0 || sign + 1 == entry.size()) {
      throw UsageError("--import takes IRI=FILE, not " + quote(entry));
    }
    files[entry.substr(0, sign)] = entry.substr(sign + 1);
  }
  return files;
}

ReasonerLimits reasoner_limits(const Invocation& invocation) {
  const ReasonerLimits usual;
  return {invocation.count(option::max_firings).value_or(usual.firings),
          invocation.count(option::max_facts).value_or(usual.facts)};
}

std::string output_path(const Invocation& invocation, const std::vector<std::string>& inputs,
                        const Option& option) {
  std::string path = invocation.value(option).value_or("");
  require_no_input(path, inputs);
  return path;
}

void write_result(const Invocation& invocation, const std::vector<std::string>& inputs,
                  std::string_view text) {
  OutputFile output(output_path(invocation, inputs));
  output.write(text);
  output.commit();
}

// A batch system or `taskset` may allow fewer cores than the machine has.
std::size_t chosen_threads(const Invocation& invocation) {
  constexpr std::uint64_t most = 256;
  std::uint64_t cores = std::max(std::thread::hardware_concurrency(), 1U);
#ifdef CPU_COUNT
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    cores = static_cast<std::uint64_t>(CPU_COUNT(&allowed));
#endif
  return std::min(invocation.count(option::threads).value_or(cores), most);
}

std::string output_extension(const Invocation& invocation) {
  return extension_of(invocation.value(option::output).value_or(""));
}

std::vector<Diagnostic> take_for_report(Diagnostics& diagnostics, const Invocation& invocation) {
  std::multimap<std::tuple<bool, std::string, std::size_t>, Diagnostic> in_order;
  for (const Diagnostic& one : diagnostics.take()) {
    const Source& file = one.position.file;
    in_order.insert({{file == nullptr, file ? file->name() : "", one.position.offset}, one});
  }
  std::vector<Diagnostic> reported;
  for (const auto& [place, diagnostic] : in_order) {
    if (!invocation.has(option::quiet) || diagnostic.severity == Diagnostic::Severity::error)
      reported.push_back(diagnostic);
  }
  return reported;
}

void report(Diagnostics& diagnostics, const Invocation& invocation) {
  for (const Diagnostic& one : take_for_report(diagnostics, invocation))
    print_to_standard_error(one.render());
}

void print_to_standard_error(std::string_view text) {
  // There is nowhere left to report a failure of this.
  static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr));
}

}  // namespace rifd2rme
