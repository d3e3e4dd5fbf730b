// Reads the parts of a plan's scans on several threads, each with a connection of its own.
#pragma once

#include <atomic>

#include "algebra/execution/part_queue.hpp"
#include "kb/support/worker_pool.hpp"

namespace rifd2rme {

/// How far a run has come. Any thread may look.
struct Progress {
  std::atomic<std::uint64_t> expected_rows =
      0;  ///< An estimate, which leaves out views and queries.
  std::atomic<std::uint64_t> rows = 0;
  std::atomic<std::uint64_t> statements = 0;
  std::atomic<bool> is_deduplicating =
      false;  ///< All rows are read, and duplicates on disk are next.
};

class ParallelScan {
 public:
  ParallelScan(const ScanPlan& plan, Database& database, std::size_t threads, Progress& progress)
      : database_(&database),
        threads_(threads),
        progress_(&progress),
        parts_(plan, database, threads) {}

  /// Calls `work` on each thread, which is to take parts until there are none. The server's
  /// warnings go to `diagnostics`. With several threads, the database's snapshot may end here.
  void run(const std::function<void(Reader&)>& work, Diagnostics& diagnostics);
  std::optional<Part> next(Reader& reader) { return parts_.next(reader); }
  /// Counts rows. It starts more threads once that pays, and ends this one if another has failed.
  void report(std::uint64_t rows);
  [[nodiscard]] const Dialect& dialect() const { return database_->dialect(); }
  Progress& progress() { return *progress_; }

 private:
  Database* database_;
  std::size_t threads_;
  Progress* progress_;
  PartQueue parts_;
  std::function<void(Reader&)> work_;
  std::mutex connecting_;
  std::mutex confirming_;
  bool has_helpers_ = false;
  WorkerPool workers_;
};

/// The rows of one part. A scan of no table has one row.
class PartCursor final : public Cursor {
 public:
  PartCursor(ParallelScan& scans, const Part& part, Reader& reader)
      : scans_(&scans), part_(&part), reader_(&reader) {}

  bool next(std::span<Cell> cells) override;
  [[nodiscard]] bool has_just_reported() const { return unreported_ == 0; }

 private:
  ParallelScan* scans_;
  const Part* part_;
  Reader* reader_;
  std::unique_ptr<Cursor> cursor_;
  std::uint64_t unreported_ = 0;
};

}  // namespace rifd2rme
