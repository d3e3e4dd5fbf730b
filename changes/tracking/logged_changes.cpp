#include "changes/tracking/logged_changes.hpp"

#include "changes/tracking/other_producers.hpp"
#include "changes/tracking/pivots.hpp"
#include "kb/rdf/statement_text.hpp"
#include "mapper/planner/passes.hpp"

namespace rifd2rme {
namespace {

/// How often the relevant pivots give a line.
struct LineCount {
  std::int64_t before = 0;
  std::int64_t now = 0;
  bool may_repeat = false;
};
using LineCounts = std::unordered_map<std::string, LineCount>;

auto counting(LineCounts& counts, std::int64_t LineCount::* state) {
  return [&counts, state](const CollectedLines& lines) {
    for (const bool may_repeat : {false, true}) {
      for_each_line((may_repeat ? lines.repeating : lines.once).view(), [&](std::string_view line) {
        LineCount& count = counts[std::string(line)];
        ++(count.*state);
        count.may_repeat = count.may_repeat || may_repeat;
      });
    }
  };
}

/// In SQLite, whether a primary key holds NULL is a fact that only the rows can tell.
void require_same_facts(const TrackedTable& tracked, const RowVersions& versions) {
  for (const RowVersion* version : versions.changed()) {
    for (const std::size_t column : tracked.table->primary_key) {
      if (version->now != 0 && tracked.table->columns[column].not_null &&
          version->cells[column].is_null())
        throw untrackable(tracked.table->describe(), "its primary key now holds NULL");
    }
  }
}

void add_changes(const LineCounts& counts, bool whole_states, const Plan& plan, Database& database,
                 BlockBuilder& changes) {
  // Other rows may keep a statement from going, and may have kept it from being new.
  const auto is_in_doubt = [&](const LineCount& count) {
    return count.may_repeat && (count.now == 0 || (count.before == 0 && !whole_states));
  };
  Doubts doubts;
  for (const auto& [line, count] : counts) {
    if (is_in_doubt(count)) doubts[line] = count.now;
  }
  drop_produced_elsewhere(doubts, plan, database);
  for (const auto& [line, count] : counts) {
    if (is_in_doubt(count) && !doubts.contains(line)) continue;
    if (count.before != 0 && (whole_states || count.now == 0)) changes.add(Change::removal, line);
    if (count.now != 0 && (whole_states || count.before == 0)) changes.add(Change::addition, line);
  }
  changes.finish();
}

}  // namespace

// No join is dropped and no filter pushed, since those passes rest on the rows of one state.
LoggedChanges::LoggedChanges(Plan plan, Database& database, ChangeOptions options)
    : plan_(std::move(plan)), database_(&database), options_(options) {
  settle_filters(plan_);
  merge_scans(plan_);
  prove_distinct(plan_, database, true);
  for (const Scan& scan : plan_.scans) {
    if (!scan.rows.empty()) scans_.push_back({&scan, query_of(scan, database.dialect()), {}});
  }
}

LogEntries LoggedChanges::find(const TrackedTables& tracked, const Tracker& tracker,
                               BlockBuilder& changes, Diagnostics& diagnostics) const {
  VersionsByTable tables;
  LogEntries entries;
  for (const TrackedTable& one : tracked) {
    const RowVersions& versions =
        tables.try_emplace(one.table, one, tracker, *database_).first->second;
    require_same_facts(one, versions);
    entries.push_back(versions.log_ids());
  }
  // The state of a tuple is what all rules make of it, so its scans then share their pivots.
  std::map<const void*, std::set<RowVersion*>> relevant;
  const auto pivots_of = [&](const OpenScan& open) -> std::set<RowVersion*>& {
    return options_.whole_states ? relevant[open.scan->rows.front().table] : relevant[&open];
  };
  for (const OpenScan& open : scans_)
    pivots_of(open).merge(Pivots(open, tables, *database_).relevant(options_.whole_states));

  LineCounts counts;
  // A faulty row of the old state gave nothing, or its run would not have ended well.
  RunContext old_context = line_context(true);
  RunContext new_context = line_context(options_.skip_errors);
  for (const OpenScan& open : scans_) {
    if (pivots_of(open).empty()) continue;
    Pivots pivots(open, tables, *database_);
    pivots.load(pivots_of(open));
    pivots.make_lines(&RowVersion::before, old_context, counting(counts, &LineCount::before));
    pivots.make_lines(&RowVersion::now, new_context, counting(counts, &LineCount::now));
  }
  new_context.findings.report(diagnostics);
  add_changes(counts, options_.whole_states, plan_, *database_, changes);
  return entries;
}

}  // namespace rifd2rme
