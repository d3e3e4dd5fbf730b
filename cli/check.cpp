// rifd2rme check: reports every error and warning of a mapping.

#include "cli/session_options.hpp"

namespace rifd2rme {
namespace {

ExitStatus check(const Invocation& invocation, Diagnostics& diagnostics) {
  open_session(invocation, diagnostics).check();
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
