#include "algebra/execution/parallel_scan.hpp"

#include <utility>

#include "algebra/execution/refusals.hpp"
#include "kb/support/cancellation.hpp"

namespace rifd2rme {
namespace {

constexpr std::uint64_t rows_a_report = 1024;
/// A small run is over before more threads would pay, and so keeps the order of its output.
constexpr std::uint64_t rows_before_helpers = 8 * rows_a_report;

}  // namespace

void ParallelScan::run(const std::function<void(Reader&)>& work, Diagnostics& diagnostics) {
  work_ = [&](Reader& reader) {
    work(reader);
    const std::scoped_lock lock(confirming_);
    reader.confirm_rows(diagnostics);
  };
  workers_.run([&] {
    const auto release = [&] {
      if (has_helpers_) database_->release_readers();
    };
    try {
      work_(*database_);
    } catch (const Error&) {
      Diagnostics().collect(release);
      throw;
    }
    release();
  });
}

void ParallelScan::report(std::uint64_t rows) {
  workers_.stop_if_failed();
  stop_if_cancelled();
  const std::uint64_t all_rows = progress_->rows += rows;
  if (all_rows < rows_before_helpers || has_helpers_ || threads_ == 1) return;
  has_helpers_ = true;
  database_->prepare_readers();
  workers_.add(threads_ - 1, [&] {
    std::unique_lock lock(connecting_);
    const std::unique_ptr<Reader> reader = database_->another_reader();
    lock.unlock();
    if (reader) work_(*reader);
  });
}

bool PartCursor::next(std::span<Cell> cells) {
  const Scan& scan = *part_->of->scan;
  if (scan.table == nullptr) return ++unreported_ == 1;
  bool is_there = false;
  try {
    if (!cursor_ && scan.stored_rows)
      cursor_ = scan.stored_rows->read(part_->block, part_->block + 1);
    if (!cursor_) {
      Query query = scan.query(scans_->dialect(), part_->range);
      query.is_read_whole = true;
      cursor_ = reader_->query(query);
    }
    is_there = cursor_->next(cells);
  } catch (const Error& error) {
    throw reading_failure(scan.construct, error);
  }
  if (is_there) ++unreported_;
  if (!is_there || unreported_ == rows_a_report) scans_->report(std::exchange(unreported_, 0));
  return is_there;
}

}  // namespace rifd2rme
