// The rifd2rme program.
#include "cli/command_line.hpp"
#include "cli/signals.hpp"

int main(int count, char** arguments) {
  rifd2rme::handle_signals();
  const rifd2rme::CancellationScope scope(&rifd2rme::signal_cancellation());
  const rifd2rme::ExitStatus status =
      rifd2rme::run_command_line({arguments + 1, arguments + count});
  rifd2rme::end_if_signalled();
  return static_cast<int>(status);
}
