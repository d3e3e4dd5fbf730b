// Turns rows from any cursor into the lines of a scan's statements, for those who compare them.
#pragma once

#include "algebra/execution/part_queue.hpp"
#include "database/packed_rows.hpp"
#include "mapper/export/scan_runner.hpp"

namespace rifd2rme {

class LineMaker {
 public:
  LineMaker(const OpenScan& open, RunContext& context)
      : row_(*open.scan, open.keys), runner_(*open.scan, row_, context, nullptr, &lines_) {}
  LineMaker(const LineMaker&) = delete;
  LineMaker& operator=(const LineMaker&) = delete;
  ~LineMaker() = default;

  /// Adds the lines of the cursor's next row. False after the last.
  bool add_row(Cursor& cursor) {
    if (!row_.next(cursor)) return false;
    runner_.write_row();
    return true;
  }
  [[nodiscard]] const CollectedLines& lines() const { return lines_; }

  void clear() {
    lines_.once.clear();
    lines_.repeating.clear();
  }
  void add_findings(Findings& findings) const {
    row_.add_findings(findings);
    runner_.add_findings(findings);
  }

 private:
  CollectedLines lines_;
  RowReader row_;
  ScanRunner runner_;
};

/// A context for `LineMaker`, which removes no duplicates.
inline RunContext line_context(bool skip_errors) {
  return {{.skip_errors = skip_errors}, {}, StatementSet(0), {}, {}};
}

/// The rows of a scan that meet the conditions. A scan of no table has one.
inline std::unique_ptr<Cursor> open_cursor(const Scan& scan, Database& database,
                                           const sql::Expressions& conditions = {},
                                           bool is_read_whole = false) {
  if (scan.table == nullptr) return std::make_unique<PackedCursor>("", 1);
  Query query = scan.query(database.dialect(), conditions);
  query.is_read_whole = is_read_whole;
  return database.query(query);
}

}  // namespace rifd2rme
