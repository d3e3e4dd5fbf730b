// rifd2rme delta: the changes since the last call, found by comparison.
#include "changes/comparison/comparison.hpp"
#include "cli/change_options.hpp"
#include "cli/pipeline_options.hpp"

namespace rifd2rme {
namespace {

constexpr Option delta_state{
    "state", "FILE", "Where the last call's result is remembered. It is made if it is missing."};

ExitStatus delta(const Invocation& invocation, Diagnostics& diagnostics) {
  const std::optional<std::string> path = invocation.value(delta_state);
  if (!path) throw UsageError("delta needs --state");
  RunOptions options = run_options(invocation);
  Rounds rounds(invocation, diagnostics);
  std::optional<StateFile> state;
  do {
    std::optional<Delivery> delivery;
    // The database's snapshot ends before delivery, which may have to wait for its reader.
    {
      Pipeline pipeline = open_pipeline(invocation, diagnostics);
      diagnostics.stop_on_errors();
      std::vector<std::string> inputs = pipeline.inputs();
      inputs.push_back(*path);
      const Destination destination = chosen_destination(invocation, inputs);
      delivery.emplace(destination);

      Plan plan = pipeline.prepare(options.threads);
      pipeline.rewrite(plan);
      require_expressible(plan, destination);
      if (!state) state.emplace(*path);
      delivery->check(*state);
      pipeline.optimise(plan);
      options.memory = pipeline.memory_for_duplicates();
      compare_with_state(plan, pipeline.database(), options, *state, diagnostics);
    }
    delivery->deliver(*state);
  } while (rounds.again());
  return ExitStatus::success;
}

}  // namespace

Command delta_command() {
  return {
      .name = "delta",
      .operands = "MAPPING...",
      .summary = "Write the changes since the last call, found by comparison",
      .description =
          "It only reads the database, and follows changes to the data, the schema and the rules. "
          "The first call adds everything.",
      .options =
          with_mapping_options({delta_state, option::output, option::publish, option::patch_format,
                                option::every, option::skolem, option::graph_per_pivot,
                                option::on_error, option::threads, option::memory}),
      .examples =
          "rifd2rme delta direct --db shop.db --state shop.state\n"
          "rifd2rme delta mapping.ttl --db shop.db --state shop.state --publish changes --every 5m",
      .run = delta};
}

}  // namespace rifd2rme
