// rifd2rme reason: the rule engine alone.
#include "cli/options.hpp"
#include "engine/compiler/compiler.hpp"
#include "engine/explanation/trace.hpp"
#include "engine/syntax/presentation_writer.hpp"
#include "kb/support/output_file.hpp"
#include "mapper/loading/foreign_mapping.hpp"
#include "mapper/loading/mapping.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"

namespace rifd2rme {
namespace {

constexpr Option entails{
    "entails", "FILE",
    "Test a condition, in either syntax or as a Turtle graph. Exit status 3 means no."};

constexpr Option trace_option{
    "trace", "",
    "Print each cycle to standard error: its conflict set, why the winner won, and what it did."};

/// Gathers lines into blocks.
class LineWriter {
 public:
  explicit LineWriter(OutputFile& output) : output_(&output) {}

  void write(const std::string& line) {
    block_.append(line).append("\n");
    if (block_.size() > 65536) flush();
  }
  void flush() {
    output_->write(block_);
    block_.clear();
  }

 private:
  OutputFile* output_;
  std::string block_;
};

ExitStatus reason_alone(const Invocation& invocation, Diagnostics& diagnostics) {
  const ReasonerLimits limits = reasoner_limits(invocation);
  RuleSetLoader loader(import_files(invocation), diagnostics);
  for (const std::string& name : invocation.operands) {
    const Source source = open_rules(name);
    refuse_foreign_mapping(source);
    loader.add(source);
  }
  RuleSet rules = loader.finish();
  std::optional<syntax::Formula> goal;
  if (const std::optional<std::string> file = invocation.value(entails)) {
    goal =
        read_condition(rules.sources.emplace_back(read_source(*file)), rules.prefixes, diagnostics);
  }
  const Program program =
      compile(rules, reasoning_vocabulary(), diagnostics, goal ? &*goal : nullptr);
  diagnostics.stop_on_errors();

  std::vector<std::string> inputs;
  inputs.reserve(rules.sources.size());
  for (const Source& source : rules.sources) inputs.push_back(source->name());
  OutputFile output(output_path(invocation, inputs));
  LineWriter lines(output);
  const Printer print = [&](const std::string& text) {
    lines.write(text);
    lines.flush();
  };
  FiringLog log;
  trace_cycles(log, program, print_to_standard_error);
  bool entailed = false;
  const KnowledgeBase facts = reason(
      program, {}, limits,
      [&](const Execution& execution) {
        entailed = execution.action == &goal_action();
        if (!entailed) carry_out_now(execution, print, diagnostics);
        return !entailed;
      },
      invocation.has(trace_option) ? &log : nullptr);
  diagnostics.stop_on_errors();

  if (goal) {
    lines.write(entailed ? "entailed" : "not entailed");
  } else {
    rules.prefixes.fill_from(Prefixes::standard());
    syntax::write_presentation(facts, rules.prefixes,
                               [&](const std::string& line) { lines.write(line); });
  }
  lines.flush();
  output.commit();
  return !goal || entailed ? ExitStatus::success : ExitStatus::answer_is_no;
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
