#include "changes/tracking/record.hpp"

#include <fmt/core.h>

#include "changes/changesets/patch_folder.hpp"
#include "changes/tracking/invariants.hpp"
#include "kb/support/hash.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string marking_as_current(const Tracker& tracker) {
  return fmt::format("UPDATE {} SET format = {}, definitions = ''",
                     tracker.qualified(tracking_table), TrackingRecord::current_format);
}

}  // namespace

TrackingRecord TrackingRecord::read(Database& database, const Tracker& tracker) {
  const auto row_of = [&](const std::string& columns) {
    try {
      return database.only_row(
          {fmt::format("SELECT {} FROM {}", columns, tracker.qualified(tracking_table)),
           std::vector<const Column*>(split(columns, ",").size())});
    } catch (const Error& error) {
      throw stale_tracking(fmt::format("cannot read the tracking tables: {}", error.what()));
    }
  };
  const std::vector<std::string> formats = row_of("format");
  const std::uint64_t format = formats.size() == 1 ? changeset_number(formats[0]) : 0;
  if (format == 0)
    throw stale_tracking("the tracking tables are damaged or empty, or were never finished");
  if (format > current_format)
    throw Error("the tracking tables were made by a later version of rifd2rme");
  const std::vector<std::string> row = row_of(fmt::format(
      "series, last_number, mapping, definitions, exporting, {}", format == 1 ? "''" : "options"));
  return {static_cast<int>(format),
          row[0],
          changeset_number(row[1]),
          row[2],
          row[3],
          row[4] == "1",
          row[5]};
}

std::string TrackingRecord::update(const Tracker& tracker) const {
  const auto text = [](const std::string& value) { return enclose(value, '\''); };
  return fmt::format(
      "UPDATE {} SET series = {}, last_number = {}, definitions = {}, exporting = {}{}",
      tracker.qualified(tracking_table), text(series), last_number, text(definitions),
      is_exporting ? 1 : 0, format == 1 ? "" : ", options = " + text(options));
}

// The format is 0 until the end, so that an installation that was cut short shows.
Script with_new_record(Script installation, const std::string& mapping, Tracker& tracker) {
  installation.insert(
      installation.begin(),
      {tracker.creation(tracking_table,
                        "format INTEGER, series TEXT, last_number BIGINT, mapping TEXT, "
                        "definitions TEXT, exporting INTEGER, options TEXT",
                        "format"),
       fmt::format("INSERT INTO {} VALUES (0, '{}', 0, '{}', '', 0, '')",
                   tracker.qualified(tracking_table), random_name(), mapping),
       tracker.creation(outbox_table, "number BIGINT, place INTEGER, kind CHAR(1), block TEXT",
                        "number, place")});
  installation.push_back(marking_as_current(tracker));
  return installation;
}

Script with_upgraded_record(Script upgrade, const Tracker& tracker) {
  upgrade.push_back(
      fmt::format("ALTER TABLE {} ADD options TEXT", tracker.qualified(tracking_table)));
  upgrade.push_back(marking_as_current(tracker));
  return upgrade;
}

}  // namespace rifd2rme
