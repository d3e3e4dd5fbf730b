#include "changes/tracking/tracking.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "changes/tracking/invariants.hpp"
#include "kb/lexical.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/hash.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
Tracking::Tracking(Database& database, TrackedPlan plan)
    : database_(&database), plan_(std::move(plan)), tracker_(open_tracker(database)) {
  if (!tracker_->lock())
    throw Error("another process is working on this database's tracking tables");
}

bool Tracking::is_installed() { return !tracker_->removal().empty(); }

bool Tracking::needs_upgrade() {
  return is_installed() &&
         TrackingRecord::read(*database_, *tracker_).format < TrackingRecord::current_format;
}

Script Tracking::statements_to_install(Diagnostics& diagnostics) {
  if (needs_upgrade()) {
    open();
    tracker_->begin_snapshot(plan_.tables);
    return with_upgraded_record(tracker_->upgrade(plan_.tables), *tracker_);
  }
  tracker_->vet(plan_.tables, diagnostics);
  return with_new_record(tracker_->installation(plan_.tables), plan_.hash, *tracker_);
}

std::string Tracking::installation(Diagnostics& diagnostics) {
  return tracker_->client_script(statements_to_install(diagnostics));
}

void Tracking::install(Diagnostics& diagnostics) {
  const bool is_new = !is_installed();
  const Script script = statements_to_install(diagnostics);
  const auto undo = [&] {
    const DelayedCancellation delayed;
    diagnostics.collect([&] {
      tracker_->end_snapshot();
      tracker_->begin_snapshot({});
      if (is_new) remove();
    });
  };
  try {
    tracker_->end_snapshot();
    tracker_->change_schema(script);
    tracker_->begin_snapshot(plan_.tables);
    open();
  } catch (const Error& error) {
    undo();
    throw Error(fmt::format("cannot make the tracking tables and triggers: {}", error.what()),
                has_cause(error, DatabaseError::Cause::conflict)
                    ? "the tables were in use for a whole minute; try at a quieter time"
                    : "rifd2rme track --print gives the SQL for an administrator to run");
  } catch (const Cancelled&) {
    undo();
    throw;
  }
}

bool Tracking::remove() {
  const Script script = tracker_->removal();
  tracker_->end_snapshot();
  if (!script.empty()) tracker_->change_schema(script);
  return !script.empty();
}

void Tracking::open() {
  if (!is_installed()) throw Error("this database is not tracked", "start with rifd2rme track");
  schema_stamp_ = schema_stamp();
  // Whoever had the lock before may have written after the snapshot began.
  tracker_->end_snapshot();
  tracker_->begin_snapshot(plan_.tables);
  record_ = stored_ = TrackingRecord::read(*database_, *tracker_);
  if (record_.mapping != plan_.hash)
    throw stale_tracking(
        "the database is tracked for another mapping, or the schema or an option has changed");
  try {
    read_outbox();
  } catch (const Error& error) {
    throw stale_tracking(fmt::format("cannot read the tracking tables: {}", error.what()));
  }
  require_whole_log();
  store();
}

std::string Tracking::schema_stamp() {
  const std::string stamp = tracker_->schema_stamp() + tracker_->definitions(plan_.tables);
  std::set<std::string> views;
  for (const Table* view : plan_.views) views.insert(database_->view_definition(*view));
  return stamp + join({views.begin(), views.end()}, ";");
}

void Tracking::continue_with(const std::string& options) {
  if (record_.is_exporting)
    throw Error("a full export was begun and not finished", "run changes --all again");
  if (!record_.options.empty() && record_.options != options) {
    throw Error(fmt::format("the statements so far were written with {}, and this call has {}",
                            record_.options, options),
                "give the same options, or start a new export with changes --all");
  }
  if (record_.format != 1) record_.options = options;
}

void Tracking::read_outbox() {
  const Column number{.kind = SqlKind::integer};
  const Column text{.kind = SqlKind::character, .length = UINT32_MAX};
  outbox_.clear();
  std::array<Cell, 3> cells;
  const auto cursor = database_->query(
      {fmt::format("SELECT number, kind, block FROM {} WHERE number > 0 ORDER BY number, place",
                   tracker_->qualified(outbox_table)),
       {&number, &text, &text}});
  while (cursor->next(cells)) {
    outbox_[static_cast<std::uint64_t>(cells[0].integer)].add(
        cells[1].bytes == "D" ? Change::removal : Change::addition,
        decode_binary(cells[2].bytes, Datatype::hex_binary));
  }
}

void Tracking::require_whole_log() {
  if (record_.format == 1) {
    const std::string hash = text_hash(tracker_->definitions(plan_.tables));
    if (!record_.definitions.empty() && record_.definitions != hash)
      throw stale_tracking(
          "a tracked table or its triggers were altered, truncated or rebuilt, so the log may lack "
          "changes");
    record_.definitions = hash;
    return;
  }
  const std::vector<std::string> gap =
      database_->only_row({fmt::format("SELECT min(substr(block, 1, 500)) FROM {} WHERE number = 0",
                                       tracker_->qualified(outbox_table)),
                           {nullptr}});
  if (!gap.at(0).empty())
    throw stale_tracking("a trigger let a write through that it could not log: " + gap[0]);
  Invariants invariants = tracker_->invariants(plan_.tables);
  std::ranges::move(key_invariants(plan_.tables), std::back_inserter(invariants));
  record_.definitions = check_invariants(invariants, record_.definitions);
}

bool Tracking::begin_round() {
  tracker_->begin_snapshot(plan_.tables);
  if (schema_stamp() != schema_stamp_) return false;
  require_whole_log();
  return true;
}

void Tracking::store(const Writes& writes) {
  tracker_->end_snapshot();
  if (!writes && record_ == stored_) return;
  tracker_->write([&](const auto& execute) {
    if (writes) writes(execute);
    if (record_ != stored_) execute(record_.update(*tracker_));
  });
  stored_ = record_;
}

ChangeLogs Tracking::read_logs() const {
  ChangeLogs logs;
  for (const TrackedTable& tracked : plan_.tables) {
    ChangeLog log(tracked, *tracker_, *database_);
    if (log.size() != 0) logs.emplace(tracked.table, std::move(log));
  }
  return logs;
}

// By their ids, since a transaction that commits later may hold ids between them. A range stops
// before its last id, because MariaDB waits for the row after a range.
void Tracking::delete_entries(const ChangeLogs& logs,
                              const std::function<void(const std::string&)>& execute) const {
  constexpr std::int64_t min_range = 16;
  constexpr std::size_t max_listed = 500;
  for (const auto& [table, log] : logs) {
    const std::string deletion =
        tracker_->deletion_from(tracker_->qualified(log.tracked().log_name()));
    std::vector<std::string> listed;
    const auto delete_listed = [&] {
      execute(fmt::format("{} WHERE {} IN ({})", deletion, log_id,
                          join(std::exchange(listed, {}), ", ")));
    };
    for (const auto& [first, last] : log.ids()) {
      if (listed.size() >= max_listed) delete_listed();
      const bool is_range = last - first >= min_range;
      if (is_range)
        execute(fmt::format("{0} WHERE {1} >= {2} AND {1} < {3}", deletion, log_id, first, last));
      for (std::int64_t id = is_range ? last : first; id <= last; ++id)
        listed.push_back(std::to_string(id));
    }
    delete_listed();
  }
}

void Tracking::consume(const LoggedChanges& changes, Diagnostics& diagnostics) {
  constexpr std::uint64_t many_entries = 1000;
  const ChangeLogs logs = read_logs();
  for (const auto& [table, log] : logs) {
    if (log.size() >= many_entries) tracker_->expect_many_entries(log.tracked());
    log.require_agreement(*database_);
  }
  Changeset found;
  BlockBuilder builder([&](Change change, std::string_view packed) { found.add(change, packed); });
  changes.find(logs, plan_.tables, builder, diagnostics);
  database_->confirm_rows(diagnostics);
  if (!found.kinds.empty()) ++record_.last_number;
  // Options count only once a statement has been written under them.
  const std::string options = record_.options;
  if (found.kinds.empty()) record_.options = stored_.options;
  const Writes writes = [&](const auto& execute) {
    delete_entries(logs, execute);
    std::string buffer;
    for (std::size_t block = 0; block < found.kinds.size(); ++block) {
      execute(fmt::format("INSERT INTO {} VALUES ({}, {}, '{}', '{}')",
                          tracker_->qualified(outbox_table), record_.last_number, block,
                          static_cast<char>(found.kinds[block]),
                          encode_binary(found.blocks.read(block, buffer), Datatype::hex_binary)));
    }
  };
  store(logs.empty() ? Writes() : writes);
  record_.options = options;
  if (!found.kinds.empty()) outbox_[record_.last_number] = std::move(found);
}

// An export removes nothing, so it cannot follow earlier changesets, nor an export that was cut
// short, which may have been published.
void Tracking::begin_export(const std::string& options) {
  record_.series = random_name();
  record_.last_number = 0;
  record_.is_exporting = true;
  if (record_.format != 1) record_.options = options;
  store([&](const auto& execute) { execute(outbox_deletion()); });
  outbox_.clear();
  tracker_->begin_snapshot(plan_.tables);
  require_whole_log();
}

void Tracking::end_export() {
  const ChangeLogs logs = read_logs();
  record_.is_exporting = false;
  ++record_.last_number;
  store([&](const auto& execute) { delete_entries(logs, execute); });
}

std::string Tracking::outbox_deletion() const {
  return fmt::format("DELETE FROM {} WHERE number > 0", tracker_->qualified(outbox_table));
}

std::vector<std::uint64_t> Tracking::waiting() {
  std::vector<std::uint64_t> numbers;
  numbers.reserve(outbox_.size());
  for (const auto& [number, blocks] : outbox_) numbers.push_back(number);
  return numbers;
}

void Tracking::read(std::uint64_t number, const BlockVisitor& visit) {
  const Changeset& changeset = outbox_.at(number);
  std::string buffer;
  for (const Change wanted : {Change::removal, Change::addition}) {
    for (std::size_t block = 0; block < changeset.kinds.size(); ++block) {
      if (changeset.kinds[block] == wanted) visit(wanted, changeset.blocks.read(block, buffer));
    }
  }
}

void Tracking::clear() {
  tracker_->write([&](const auto& execute) { execute(outbox_deletion()); });
  outbox_.clear();
}

}  // namespace rifd2rme
