// The tracking tables in a source database: installing them, consuming their logs, and their
// outbox.
#pragma once

#include <map>

#include "changes/tracking/logged_changes.hpp"
#include "changes/tracking/record.hpp"
#include "changes/tracking/tracked_plan.hpp"
#include "changes/triggers/tracker.hpp"
#include "kb/support/spool.hpp"

namespace rifd2rme {

class Tracking final : public Outbox {
 public:
  /// Throws if another process is at work on the tracking tables.
  Tracking(Database& database, TrackedPlan plan);

  [[nodiscard]] bool is_installed();
  /// Whether it is installed, with the triggers of format 1.
  [[nodiscard]] bool needs_upgrade();
  /// What `install` would run, as a file for the database's client.
  std::string installation(Diagnostics& diagnostics);
  /// Installs it, or upgrades it with its unread changes. A failure leaves all as it was.
  void install(Diagnostics& diagnostics);
  /// False if there was nothing to remove.
  bool remove();

  /// Reads the tracking tables. Throws unless they were made for this plan, and the logs are whole.
  void open();
  /// Call it before the first round. Throws if an export is unfinished, or if the statements so far
  /// were written under other options than these, which change their terms.
  void continue_with(const std::string& options);
  /// Takes a new snapshot. False if the schema has changed since `open`, so that the plan may be
  /// stale.
  bool begin_round();
  /// Moves the changes that the snapshot has logged into the outbox.
  void consume(const LoggedChanges& changes, Diagnostics& diagnostics);

  /// Takes a new snapshot for a full export, which starts a series. Until `end_export`, there are
  /// no other changes to be had.
  void begin_export(const std::string& options);
  /// Forgets what the export's snapshot had logged.
  void end_export();

  [[nodiscard]] const std::string& series() const override { return record_.series; }
  [[nodiscard]] std::uint64_t last_number() const override { return record_.last_number; }
  std::vector<std::uint64_t> waiting() override;
  void read(std::uint64_t number, const BlockVisitor& visit) override;
  void clear() override;

 private:
  Script statements_to_install(Diagnostics& diagnostics);
  void read_outbox();
  void require_whole_log();
  [[nodiscard]] std::string schema_stamp();
  /// Ends the snapshot, and stores the record if it has changed, together with any other writes.
  void store(const Writes& writes = {});
  [[nodiscard]] std::string outbox_deletion() const;
  /// Those that have entries in the snapshot.
  [[nodiscard]] ChangeLogs read_logs() const;
  void delete_entries(const ChangeLogs& logs,
                      const std::function<void(const std::string&)>& execute) const;

  struct Changeset {
    Spool blocks;
    std::vector<Change> kinds;  ///< Of each block.

    void add(Change change, std::string_view packed) {
      blocks.append(packed);
      kinds.push_back(change);
    }
  };

  Database* database_;
  TrackedPlan plan_;
  std::unique_ptr<Tracker> tracker_;
  TrackingRecord record_;
  TrackingRecord stored_;
  std::string schema_stamp_;
  std::map<std::uint64_t, Changeset> outbox_;
};

}  // namespace rifd2rme
