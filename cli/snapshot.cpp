// rifd2rme snapshot: keeps one state of a PostgreSQL database open for the shards of a run.
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "cli/options.hpp"
#include "database/database.hpp"
#include "database/open.hpp"

namespace rifd2rme {
namespace {

void run_program(std::vector<std::string> words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  pid_t child = 0;
  if (const int error =
          posix_spawnp(&child, pointers.front(), nullptr, nullptr, pointers.data(), environ))
    throw system_failure("cannot run " + words.front(), error);
  int status = 0;
  if (waitpid(child, &status, 0) < 0)
    throw system_failure("cannot wait for " + words.front(), errno);
  if (WIFSIGNALED(status))
    throw Error(fmt::format("{} was ended by signal {}", words.front(), WTERMSIG(status)));
  if (WEXITSTATUS(status) != 0)
    throw Error(fmt::format("{} ended with status {}", words.front(), WEXITSTATUS(status)));
}

ExitStatus hold_snapshot(const Invocation& invocation, Diagnostics& /*diagnostics*/) {
  const std::optional<std::string> source =
      value_or_variable(invocation, option::db, "RIFD2RME_DB");
  if (!source) throw UsageError("no database is named", "give --db SOURCE, or set RIFD2RME_DB");
  const std::unique_ptr<Database> database =
      open_database(*source, {.password = environment_variable("RIFD2RME_PASSWORD")});
  setenv("RIFD2RME_SNAPSHOT", database->export_snapshot().c_str(), 1);
  run_program(invocation.operands);
  return ExitStatus::success;
}

}  // namespace

Command snapshot_command() {
  return {.name = "snapshot",
          .operands = "-- PROGRAM...",
          .summary = "Run a program whose shards all see one state of PostgreSQL",
          .description =
              "Exports a snapshot, puts its name in RIFD2RME_SNAPSHOT, and keeps it until PROGRAM "
              "ends. "
              "Each run that inherits the variable, on any machine, reads that snapshot.",
          .options = {option::db},
          .examples =
              "rifd2rme snapshot --db postgresql://reader@db/shop -- sbatch --wait --array=0-7 "
              "export.sbatch direct",
          .run = hold_snapshot};
}

}  // namespace rifd2rme
