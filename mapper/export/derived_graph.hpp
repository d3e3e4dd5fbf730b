// The part of a plan's graph that its fixpoint holds: its inputs, and all that follows from them.
#pragma once

#include "algebra/execution/parallel_scan.hpp"
#include "algebra/fixpoint/evaluation.hpp"
#include "mapper/export/scan_runner.hpp"

namespace rifd2rme {

class DerivedGraph {
 public:
  /// `watch` is as `EvaluationOptions` has it. The plan and the context must outlive this.
  DerivedGraph(const Fixpoint& plan, RunContext& context,
               std::function<void(std::size_t)> watch = {});

  // First the scans that feed it are read. Any thread may do that.

  /// Reads this part and the next ones of its scan, and leaves `part` at the first of another.
  void read_parts(ParallelScan& scans, Reader& reader, std::optional<Part>& part);
  /// False if the cursor has more rows than that.
  bool read_rows(const Scan& scan, Cursor& cursor, std::uint64_t max_rows);

  /// Runs the rules. Throws at a data error, unless those are skipped. The database is asked only
  /// for the rows that such an error names.
  void derive(Database& database, Diagnostics& diagnostics);

  /// Reads all inputs and derives, for a plan that writes nothing.
  void load(Database& database, Diagnostics& diagnostics);

  /// Writes the shard's triples in the context's format, and gives their number. Several threads
  /// may call `sink` at once. Nothing can be matched after this.
  std::uint64_t write(const Sink& sink);
  /// Gives all triples as N-Quads, in groups that a small change of the graph mostly leaves alone.
  void for_each_group(const Sink& visit);

  fixpoint::TupleStore& store() { return store_; }
  [[nodiscard]] const Fixpoint& plan() const { return *plan_; }

 private:
  template <typename Read>
  void with_reader(const Scan& scan, const RowReader& row, const Read& read);
  void report(const fixpoint::RuleFault& fault, Database& database);
  void tell_observer(const std::vector<fixpoint::TermId>& terms, const Statement& statement);

  const Fixpoint* plan_;
  RunContext* context_;
  std::function<void(std::size_t)> watch_;
  fixpoint::TupleStore store_;
  std::mutex mutex_;
  std::set<const ExecutableRule*> beyond_rdf_;
};

}  // namespace rifd2rme
