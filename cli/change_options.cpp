#include "cli/change_options.hpp"

#include "api/outputs.hpp"
#include "cli/signals.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

Destination chosen_destination(const Invocation& invocation, const std::vector<std::string>& inputs,
                               bool only_adds) {
  Destination destination{output_path(invocation, inputs),
                          invocation.value(option::publish).value_or(""),
                          patch_format_for(invocation.value(option::patch_format),
                                           invocation.value(option::output).value_or("")),
                          invocation.has(option::every)};
  if (invocation.has(option::output) && invocation.has(option::publish))
    throw UsageError("give -o or --publish, and not both");
  if (invocation.has(option::output) && invocation.has(option::every))
    throw UsageError("with --every, each round would overwrite -o",
                     "use --publish, or standard output");
  require_fitting_format(destination, only_adds);
  return destination;
}

Rounds::Rounds(const Invocation& invocation, Diagnostics& diagnostics)
    : invocation_(&invocation), diagnostics_(&diagnostics) {
  pause_ = invocation.duration(option::every);
  if (pause_) let_rounds_finish();
}

bool Rounds::again() {
  if (!pause_) return false;
  report(*diagnostics_, *invocation_);
  return pause_unless_cancelled(*pause_);
}

}  // namespace rifd2rme
