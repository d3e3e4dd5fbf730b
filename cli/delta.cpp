// rifd2rme delta: the changes since the last call, found by comparison.
#include "cli/change_options.hpp"
#include "cli/session_options.hpp"

namespace rifd2rme {
namespace {

constexpr Option delta_state{
    "state", "FILE", "Where the last call's result is remembered. It is made if it is missing."};

ExitStatus delta(const Invocation& invocation, Diagnostics& diagnostics) {
  const std::optional<std::string> path = invocation.value(delta_state);
  if (!path) throw UsageError("delta needs --state");
  Rounds rounds(invocation, diagnostics);
  for (Session session = open_session(invocation, diagnostics);; session.reload()) {
    diagnostics.stop_on_errors();
    std::vector<std::string> inputs = session.inputs();
    inputs.push_back(*path);
    session.delta(*path, chosen_destination(invocation, inputs));
    if (!rounds.again()) break;
  }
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
