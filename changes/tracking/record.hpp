// The one row of the table rifd2rme_tracking, in each of its formats.
#pragma once

#include "changes/triggers/tracker.hpp"
#include "database/database.hpp"

namespace rifd2rme {

struct TrackingRecord {
  static constexpr int current_format = 2;

  int format = current_format;
  std::string series;
  std::uint64_t last_number = 0;
  std::string mapping;  ///< The hash of the plan.
  /// What `check_invariants` gives or, in format 1, the hash of `Tracker::definitions`. Empty until
  /// the first look.
  std::string definitions;
  bool is_exporting = false;
  /// Those under which statements have been written. Empty until one is, and in format 1.
  std::string options;

  /// Throws if it is damaged, or of a later format.
  static TrackingRecord read(Database& database, const Tracker& tracker);
  /// The statement that stores it.
  [[nodiscard]] std::string update(const Tracker& tracker) const;

  bool operator==(const TrackingRecord&) const = default;
};

/// Makes the tracking table and the outbox, and then runs `installation`.
Script with_new_record(Script installation, const std::string& mapping, Tracker& tracker);
/// Runs `upgrade`, and then brings the record from format 1 to the current one.
Script with_upgraded_record(Script upgrade, const Tracker& tracker);

}  // namespace rifd2rme
