// What the commands that write or apply changesets share.
#pragma once

#include <chrono>

#include "changes/changesets/delivery.hpp"
#include "cli/options.hpp"

namespace rifd2rme {

namespace option {
inline constexpr Option patch_format{"format", "patch|sparql|nq",
                                     "RDF Patch, SPARQL Update or, for changes --all, N-Quads. "
                                     "Else by the extension .ru or .nq, else patch."};
inline constexpr Option publish{
    "publish", "FOLDER", "Write each changeset as a numbered file in FOLDER, for rifd2rme sync."};
inline constexpr Option every{
    "every", "DURATION",
    "Keep going, with a pause such as 500ms, 30s, 5m or 2h, until interrupted."};
}  // namespace option

/// `only_adds` allows N-Quads.
Destination chosen_destination(const Invocation& invocation, const std::vector<std::string>& inputs,
                               bool only_adds = false);
/// The rounds of a command: one, or with --every as many as come before SIGINT or SIGTERM. A first
/// signal lets the round finish.
class Rounds {
 public:
  Rounds(const Invocation& invocation, Diagnostics& diagnostics);
  /// Call it after a round. It reports, pauses, and tells whether to go on.
  bool again();

 private:
  const Invocation* invocation_;
  Diagnostics* diagnostics_;
  std::optional<std::chrono::duration<double>> pause_;
};

}  // namespace rifd2rme
