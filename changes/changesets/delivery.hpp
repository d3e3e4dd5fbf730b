// Takes changesets from an outbox to where the user wants them.
#pragma once

#include "changes/changesets/patch_folder.hpp"
#include "kb/support/block_output.hpp"

namespace rifd2rme {

struct Destination {
  std::string output;  ///< A path, or empty for standard output.
  std::string folder;  ///< If set, each changeset is a numbered file in it.
  PatchFormat format = PatchFormat::rdf_patch;
  bool marks_transactions = false;
  std::size_t memory = std::size_t{48} << 20U;
};

/// It serves one delivery.
class Delivery {
 public:
  /// Throws now if the destination cannot be written.
  explicit Delivery(Destination destination);

  /// Throws if the folder holds another series, or lacks a changeset that has been delivered.
  void check(Outbox& outbox) const;
  /// Writes all that waits, and clears the outbox.
  void deliver(Outbox& outbox);
  /// Writes one changeset, which `fill` supplies.
  void write(const ChangesetId& id, const std::function<void(PatchWriter&)>& fill);

 private:
  Destination destination_;
  std::optional<BlockOutput> output_;
};

}  // namespace rifd2rme
