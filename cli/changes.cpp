// rifd2rme changes: the changes since the last call, found by triggers.
#include "cli/change_options.hpp"
#include "cli/session_options.hpp"

namespace rifd2rme {
namespace {

constexpr Option all_option{
    "all", "", "Add the whole graph, from the very snapshot that later changes start from."};
constexpr Option whole_states{"whole-states", "",
                              "Remove and add all statements of each row that may be affected."};

ExitStatus changes(const Invocation& invocation, Diagnostics& diagnostics) {
  Rounds rounds(invocation, diagnostics);
  Session session = open_session(invocation, diagnostics);
  diagnostics.stop_on_errors();
  const bool exports = invocation.has(all_option);
  session.tracked_changes(
      {exports, invocation.has(whole_states), [&] { return rounds.again(); }},
      chosen_destination(invocation, session.inputs(), exports && !invocation.has(option::every)));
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
