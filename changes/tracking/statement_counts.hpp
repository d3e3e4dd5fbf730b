// Adds up how much more often each statement is made than it was, within a bound on memory.
#pragma once

#include "mapper/export/line_maker.hpp"

namespace rifd2rme {

/// A data error is counted as a statement is. So one in a version of a row that has gone cancels
/// out.
class StatementCounts {
 public:
  struct Entry {
    std::string_view line;
    std::int64_t growth = 0;
    bool may_repeat = false;
    bool is_of_pivot = false;
  };

  StatementCounts(Database& database, std::size_t memory, bool skip_errors)
      : database_(&database), counts_(memory), skips_errors_(skip_errors) {}

  /// The last column of the scan is the weight of its row.
  void add_weighted(const Scan& scan);
  /// Notes the statements of the rows that meet the condition as those of relevant pivots.
  void add_pivots(const Scan& scan, const sql::Expression& condition);
  /// Gives each line once. It throws, or else reports, the data errors that are new.
  void take_all(const std::function<void(const Entry&)>& visit, Diagnostics& diagnostics);

 private:
  void add(const CollectedLines& lines, StatementSet::Marks marks);
  /// Lines that the two have in the same place cancel out at once.
  void add_difference(const CollectedLines& added, const CollectedLines& subtracted,
                      std::int64_t weight);
  void add_fault(const DataFault& fault, std::int64_t weight);
  void take_fault(std::string_view line, std::int64_t growth);

  Database* database_;
  StatementSet counts_;
  bool skips_errors_;
  Findings findings_;
  std::vector<Statement> faulty_statements_;
};

}  // namespace rifd2rme
