// Reads the parts of a plan's scans on several threads, each with a connection of its own.
#pragma once

#include "kb/support/worker_pool.hpp"
#include "mapper/executor/executor.hpp"
#include "mapper/executor/part_queue.hpp"

namespace rifd2rme {

class ParallelScan {
 public:
  ParallelScan(const Plan& plan, Database& database, std::size_t threads, Progress& progress)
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
