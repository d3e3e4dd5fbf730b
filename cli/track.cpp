// rifd2rme track and untrack: installs and removes the triggers that log a database's changes.
#include "cli/session_options.hpp"

namespace rifd2rme {
namespace {

constexpr Option print_option{"print", "",
                              "Print the SQL, for an administrator to run, and change nothing."};

ExitStatus track(const Invocation& invocation, Diagnostics& diagnostics) {
  Session session = open_session(invocation, diagnostics);
  if (invocation.has(print_option)) {
    write_result(invocation, session.inputs(), session.tracking_script());
  } else {
    session.track();
  }
  return ExitStatus::success;
}

ExitStatus untrack(const Invocation& invocation, Diagnostics& diagnostics) {
  open_session(invocation, diagnostics).untrack();
  return diagnostics.errors() == 0 ? ExitStatus::success : ExitStatus::failure;
}

}  // namespace

Command track_command() {
  return {.name = "track",
          .operands = "MAPPING...",
          .summary = "Make a database log the changes that matter to a mapping",
          .description =
              "Adds triggers to the tables that the mapping reads, and tables whose names start "
              "with rifd2rme_. "
              "Then take the first export with changes --all. Where an earlier release made the "
              "triggers, it upgrades them, and keeps what they have logged.",
          .options = with_mapping_options({print_option, option::output}),
          .examples =
              "rifd2rme track mapping.ttl --db shop.db\n"
              "rifd2rme track mapping.ttl --db postgresql://reader@localhost/shop --print",
          .run = track};
}

Command untrack_command() {
  return {.name = "untrack",
          .operands = "[MAPPING...]",
          .min_operands = 0,
          .summary = "Remove all that track has added to a database",
          .description =
              "Changes that were logged and not yet written go too. The mapping is needed only if "
              "it names the database.",
          .options = with_mapping_options({}),
          .examples = "rifd2rme untrack --db shop.db",
          .run = untrack};
}

}  // namespace rifd2rme
