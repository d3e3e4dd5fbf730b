// What changesets are applied to.
#pragma once

#include <optional>

#include "changes/changesets/patch_folder.hpp"

namespace rifd2rme {

class SyncTarget {
 public:
  SyncTarget() = default;
  SyncTarget(const SyncTarget&) = delete;
  SyncTarget& operator=(const SyncTarget&) = delete;
  virtual ~SyncTarget() = default;

  /// The last changeset that was applied whole.
  virtual std::optional<ChangesetId> place() = 0;
  /// Sees each statement of a changeset before any is applied, and throws if it could not take one.
  virtual void check(const TermTexts& /*terms*/) const {}

  virtual void begin() = 0;
  virtual void apply(Change change, const TermTexts& terms) = 0;
  /// Finishes the changeset, and only then moves the place.
  virtual void commit(const ChangesetId& id) = 0;
};

}  // namespace rifd2rme
