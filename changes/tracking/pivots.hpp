// The relevant pivot tuples of a scan, and their RDF states before and after the logged updates.
// Joins are followed by SQL, through a table and its log alike, so they mean what they do in a run.
#pragma once

#include <functional>
#include <map>
#include <set>

#include "changes/tracking/row_versions.hpp"
#include "mapper/executor/line_maker.hpp"

namespace rifd2rme {

using VersionsByTable = std::map<const Table*, RowVersions>;

class Pivots {
 public:
  Pivots(const OpenScan& open, VersionsByTable& tables, Database& database)
      : open_(&open), scan_(open.scan), tables_(&tables), database_(&database) {}

  /// The scanned rows that have changed, or from which a changed row is or was reached. Unless
  /// `of_any_change`, a change counts only if it is in a column that the scan reads.
  std::set<RowVersion*> relevant(bool of_any_change);
  /// Finds the rows that join these pivots.
  void load(const std::set<RowVersion*>& pivots);
  /// Gives the lines of the loaded pivots in one state: `&RowVersion::before` or `now`.
  void make_lines(std::int64_t RowVersion::* state, RunContext& context,
                  const std::function<void(const CollectedLines&)>& take);

 private:
  using Neighbours = std::map<RowVersion*, std::set<RowVersion*>>;
  struct Copy {
    RowVersion* version = nullptr;
    std::int64_t number = 0;
  };

  RowVersions& versions_of(std::size_t row) { return tables_->at(scan_->rows[row].table); }
  Versions changed_in_read_columns(std::size_t row);
  /// Across the join of `row`, from `known`, which are versions of it or, if `downwards`, of its
  /// parent.
  Neighbours follow(std::size_t row, bool downwards, const Versions& known);
  void join_from(std::vector<Copy>& chosen, std::int64_t RowVersion::* state,
                 const std::function<void()>& emit) const;
  void pack(const std::vector<Copy>& chosen, ByteBuffer& out) const;

  const OpenScan* open_;
  const Scan* scan_;
  VersionsByTable* tables_;
  Database* database_;
  std::vector<Neighbours> joined_;  ///< For each row of the scan. The pivots are joined to null.
};

}  // namespace rifd2rme
