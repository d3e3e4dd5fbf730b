// The rifd2rme program.
#include "cli/command_line.hpp"
#include "kb/support/interruption.hpp"

int main(int count, char** arguments) {
  rifd2rme::handle_interruptions();
  const rifd2rme::ExitStatus status =
      rifd2rme::run_command_line({arguments + 1, arguments + count});
  rifd2rme::end_if_interrupted();
  return static_cast<int>(status);
}
