// rifd2rme show: prints one stage of the pipeline.
#include <algorithm>

#include "cli/pipeline_options.hpp"
#include "engine/explanation/trace.hpp"
#include "kb/support/output_file.hpp"
#include "mapper/planner/sql.hpp"

namespace rifd2rme {
namespace {

template <typename Item>
std::string one_a_line(const std::vector<Item>& items) {
  std::string text;
  for (const Item& item : items) text += paper_notation(item) + '\n';
  return text;
}

std::string stage_text(const std::string& stage, Pipeline& pipeline,
                       const Diagnostics& diagnostics) {
  std::vector<Fact> a_priori = pipeline.extract();
  if (stage == "facts")
    return one_a_line(a_priori) + one_a_line(pipeline.mapping().program.facts());

  const Derivation& derivation = pipeline.reason(a_priori);
  diagnostics.stop_on_errors();
  if (stage == "rules") return one_a_line(derivation.rules);
  if (stage == "derived") {
    std::ranges::copy(pipeline.mapping().program.facts(), std::back_inserter(a_priori));
    std::ranges::sort(a_priori);
    std::vector<Fact> derived = derivation.facts.facts();
    std::erase_if(derived,
                  [&](const Fact& fact) { return std::ranges::binary_search(a_priori, fact); });
    return one_a_line(derived);
  }
  Plan plan = pipeline.plan();
  diagnostics.stop_on_errors();
  pipeline.optimise(plan);
  return describe_plan(plan, pipeline.database().dialect());
}

/// A rule that loops has more cycles than memory can hold, so each is written as it comes.
void show_firings(const Invocation& invocation, Pipeline& pipeline,
                  const Diagnostics& diagnostics) {
  OutputFile output(output_path(invocation, pipeline.inputs()));
  FiringLog log;
  trace_cycles(log, pipeline.mapping().program,
               [&](const std::string& cycle) { output.write(cycle); });
  pipeline.reason(pipeline.extract(), &log);
  diagnostics.stop_on_errors();
  output.commit();
}

ExitStatus show(const Invocation& invocation, Diagnostics& diagnostics) {
  const std::string& stage = invocation.operands.front();
  require_choice("stage", stage, "facts|firings|derived|rules|sql");
  Pipeline pipeline({invocation.operands.begin() + 1, invocation.operands.end()},
                    pipeline_options(invocation), diagnostics);
  diagnostics.stop_on_errors();
  if (stage == "firings") {
    show_firings(invocation, pipeline, diagnostics);
  } else {
    write_result(invocation, pipeline.inputs(), stage_text(stage, pipeline, diagnostics));
  }
  return ExitStatus::success;
}

}  // namespace

Command show_command() {
  return {.name = "show",
          .operands = "facts|firings|derived|rules|sql MAPPING...",
          .min_operands = 2,
          .summary = "Print one stage of a mapping",
          .description =
              "facts: what is known before reasoning. firings: each cycle of the reasoner. "
              "derived: the facts that the rules add. "
              "rules: the executable rules. sql: the queries, with what the planner did to them.",
          .options = with_mapping_options({option::output, option::memory, option::shard}),
          .examples =
              "rifd2rme show facts university.rif\n"
              "rifd2rme show rules augmented --db university.sql\n"
              "rifd2rme show sql direct --db shop.db",
          .run = show};
}

}  // namespace rifd2rme
