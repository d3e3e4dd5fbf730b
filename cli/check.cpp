// rifd2rme check: reports every error and warning of a mapping.
#include <algorithm>

#include "cli/pipeline_options.hpp"
#include "engine/compiler/warnings.hpp"
#include "mapper/loading/idle_rules.hpp"
#include "mapper/loading/schema_warnings.hpp"
#include "mapper/planner/refusals.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"

namespace rifd2rme {
namespace {

ExitStatus check(const Invocation& invocation, Diagnostics& diagnostics) {
  Pipeline pipeline = open_pipeline(invocation, diagnostics);
  const Program& program = pipeline.mapping().program;
  warn_of_likely_mistakes(program, mapping_vocabulary(), diagnostics);
  if (pipeline.source()) {
    const std::vector<Fact> a_priori = pipeline.extract();
    check_names_in_conditions(program, a_priori, diagnostics);
    FiringLog log;

    pipeline.reason(a_priori, &log);
    // What has been said of a place in the rules is most likely the reason.
    if (diagnostics.errors() == 0 &&
        std::ranges::none_of(diagnostics.all(),
                             [](const Diagnostic& said) { return said.position.file != nullptr; }))
      explain_idle_rules(pipeline.mapping(), pipeline.derivation(), log, diagnostics);
    report_refusals(pipeline.plan(), pipeline.database(), diagnostics);
  } else if (!pipeline.mapping().graph.empty()) {
    pipeline.reason({});
  }
  diagnostics.stop_on_errors();
  return ExitStatus::success;
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .operands = "MAPPING...",
          .summary = "Report every error and warning in a mapping",
          .description =
              "Checks syntax, safeness, arity, built-ins and R2RML's own rules. If a database is "
              "named, it also runs the "
              "reasoner, has the database prepare each query, and says why if the rules give no "
              "triple. Warnings alone give exit status 0.",
          .options = with_mapping_options({}),
          .examples =
              "rifd2rme check university.rif\n"
              "rifd2rme check my-rules.rifps --db shop.db",
          .run = check};
}

}  // namespace rifd2rme
