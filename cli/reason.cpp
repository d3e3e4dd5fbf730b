// rifd2rme reason: the rule engine alone.
#include "api/rule_documents.hpp"
#include "cli/options.hpp"
#include "kb/support/output_file.hpp"

namespace rifd2rme {
namespace {

constexpr Option entails{
    "entails", "FILE",
    "Test a condition, in either syntax or as a Turtle graph. Exit status 3 means no."};

constexpr Option trace_option{
    "trace", "",
    "Print each cycle to standard error: its conflict set, why the winner won, and what it did."};

ExitStatus reason_alone(const Invocation& invocation, Diagnostics& diagnostics) {
  const ReasonerLimits limits = reasoner_limits(invocation);
  Reasoning reasoning(
      invocation.operands, import_files(invocation),
      invocation.has(entails) ? read_source(invocation.value(entails).value()) : nullptr,
      diagnostics);
  OutputFile output(output_path(invocation, reasoning.inputs()));
  const bool is_entailed = reasoning.run(
      limits, [&](std::string_view block) { output.write(block); },
      invocation.has(trace_option) ? print_to_standard_error : nullptr);
  output.commit();
  return is_entailed ? ExitStatus::success : ExitStatus::answer_is_no;
}

}  // namespace

Command reason_command() {
  return {.name = "reason",
          .operands = "RULES...",
          .summary = "Run rules with no database",
          .description =
              "Prints what act:print prints, and then the final facts in presentation syntax, one "
              "a line.",
          .options = with_rule_options({entails, trace_option, option::output}),
          .examples =
              "rifd2rme reason family.rifps\n"
              "rifd2rme reason family.rifps --entails question.rifps\n"
              "rifd2rme reason rules.rif --import http://example.org/data=data.ttl",
          .run = reason_alone};
}

}  // namespace rifd2rme
