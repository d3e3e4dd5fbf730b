// Shows a run's progress on a terminal, and a summary at its end.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include "algebra/execution/parallel_scan.hpp"

namespace rifd2rme {

class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  /// Wipes the line, so that an error can stand there.
  ~ProgressLine() { stop(); }

  Progress& progress() { return progress_; }
  void summarise(std::uint64_t bytes);

 private:
  void stop();
  [[nodiscard]] double seconds() const;

  Progress progress_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::condition_variable stopped_;
  bool is_stopped_ = false;
  std::thread thread_;
};

/// Such as `45%  1.2 M statements  3.1 M/s  0:07 left`.
std::string describe_progress(const Progress& progress, double seconds);

}  // namespace rifd2rme
