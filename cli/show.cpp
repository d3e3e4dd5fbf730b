// rifd2rme show: prints one stage of the pipeline.

#include "cli/session_options.hpp"
#include "kb/support/output_file.hpp"

namespace rifd2rme {
namespace {

constexpr Option notation_option{
    "notation", "paper|readable",
    "For rules: the paper's (the default), or templates such as <book/{id}> schema:name {title}."};

ExitStatus show(const Invocation& invocation, Diagnostics& diagnostics) {
  const Stage stage =
      stage_named(invocation.operands.front(), invocation.value(notation_option).value_or("paper"));
  Session session({invocation.operands.begin() + 1, invocation.operands.end()},
                  session_options(invocation), diagnostics);
  diagnostics.stop_on_errors();
  OutputFile output(output_path(invocation, session.inputs()));
  session.show(stage, [&](std::string_view text) { output.write(text); });
  output.commit();
  return ExitStatus::success;
}

}  // namespace

Command show_command() {
  return {.name = "show",
          .operands = "facts|firings|derived|rules|plan|sql|coverage MAPPING...",
          .min_operands = 2,
          .summary = "Print one stage of a mapping",
          .description =
              "facts: what is known before reasoning. firings: each cycle of the reasoner. "
              "derived: the facts that the rules add. "
              "rules: the executable rules. plan: the algebra, before and after the passes. sql: "
              "the queries, with what the planner did to them. coverage: the rules that map each "
              "table, column and foreign key, and whether it can be recovered from the graph.",
          .options = with_mapping_options(
              {notation_option, option::output, option::memory, option::shard}),
          .examples =
              "rifd2rme show facts university.rif\n"
              "rifd2rme show rules augmented --db university.sql --notation readable\n"
              "rifd2rme show coverage mapping.ttl --db shop.db\n"
              "rifd2rme show sql direct --db shop.db",
          .run = show};
}

}  // namespace rifd2rme
