// rifd2rme changes: the changes since the last call, found by triggers.
#include "changes/tracking/tracking.hpp"
#include "cli/change_options.hpp"
#include "cli/pipeline_options.hpp"
#include "kb/support/text.hpp"
#include "mapper/executor/executor.hpp"

namespace rifd2rme {
namespace {

constexpr Option all_option{
    "all", "", "Add the whole graph, from the very snapshot that later changes start from."};
constexpr Option whole_states{"whole-states", "",
                              "Remove and add all statements of each row that may be affected."};

/// Those that change a statement's terms, and that the plan's hash does not show.
std::string term_options(const PipelineOptions& options) {
  std::vector<std::string> given;
  if (options.rewrites.skolem) given.emplace_back("--skolem");
  if (options.rewrites.graph_per_pivot) given.emplace_back("--graph-per-pivot");
  if (options.database.strict) given.emplace_back("--strict");
  return given.empty() ? "none of --skolem, --graph-per-pivot and --strict" : join(given, " ");
}

void export_all(Plan plan, Pipeline& pipeline, Tracking& tracking, const Destination& destination,
                const ChangeOptions& options, Diagnostics& diagnostics) {
  Delivery delivery(destination);
  if (!destination.folder.empty() &&
      !published_files(destination.folder, destination.format).empty())
    throw Error(destination.folder + " has changesets already",
                "a full export starts a folder; its consumers start empty");
  tracking.begin_export(term_options(pipeline.options()));
  pipeline.optimise(plan);
  delivery.write({tracking.series(), tracking.last_number() + 1}, [&](PatchWriter& writer) {
    execute(
        plan, pipeline.database(),
        {.skip_errors = options.skip_errors, .memory = pipeline.memory_for_duplicates()},
        [&](std::string_view lines) { writer.write(Change::addition, lines); }, diagnostics);
  });
  tracking.end_export();
}

/// False if it stopped because the schema changed, so that the mapping must be derived again.
bool follow_changes(const Invocation& invocation, bool exports, Rounds& rounds,
                    Diagnostics& diagnostics) {
  const ChangeOptions options{invocation.choice(option::on_error) == "skip",
                              invocation.has(whole_states)};
  Pipeline pipeline = open_pipeline(invocation, diagnostics);
  diagnostics.stop_on_errors();
  const Destination destination =
      chosen_destination(invocation, pipeline.inputs(), exports && !invocation.has(option::every));
  Plan plan = pipeline.prepare();
  Tracking tracking(pipeline.database(), TrackedPlan::of(plan));
  pipeline.rewrite(plan);
  require_expressible(plan, destination);
  const LoggedChanges changes(plan, pipeline.database(), options);
  if (tracking.needs_upgrade()) {
    diagnostics.warn(
        {},
        "an earlier release made these triggers, and they can make writes fail after a migration",
        "run rifd2rme track again to upgrade them; no change is lost");
  }
  tracking.open();
  if (exports) {
    export_all(plan, pipeline, tracking, destination, options, diagnostics);
    if (!rounds.again()) return true;
  }
  tracking.continue_with(term_options(pipeline.options()));
  Delivery(destination).check(tracking);
  do {
    Delivery delivery(destination);
    if (!tracking.begin_round()) return false;
    tracking.consume(changes, diagnostics);
    delivery.deliver(tracking);
  } while (rounds.again());
  return true;
}

ExitStatus changes(const Invocation& invocation, Diagnostics& diagnostics) {
  Rounds rounds(invocation, diagnostics);
  for (bool exports = invocation.has(all_option);
       !follow_changes(invocation, exports, rounds, diagnostics);)
    exports = false;
  return ExitStatus::success;
}

}  // namespace

Command changes_command() {
  return {.name = "changes",
          .operands = "MAPPING...",
          .summary = "Write the changes since the last call, found by triggers",
          .description =
              "The database must be tracked for this mapping. It works from the logged rows and "
              "the database alone.",
          .options = with_mapping_options({all_option, option::output, option::publish,
                                           option::patch_format, option::every, option::skolem,
                                           option::graph_per_pivot, whole_states, option::on_error,
                                           option::memory}),
          .examples =
              "rifd2rme changes mapping.ttl --db shop.db --all -o shop.nq\n"
              "rifd2rme changes mapping.ttl --db shop.db --publish changes --every 1s",
          .run = changes};
}

}  // namespace rifd2rme
