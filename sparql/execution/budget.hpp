// The time and memory that one query may take.
#pragma once

#include <chrono>
#include <cstddef>
#include <utility>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme::sparql {

struct QueryLimits {
  std::chrono::duration<double> time = std::chrono::hours(24 * 365);
  std::size_t memory = std::size_t{1} << 30U;
};

struct LimitReached : Error {
  using Error::Error;
};

class Budget {
 public:
  using Clock = std::chrono::steady_clock;

  /// The time starts now.
  explicit Budget(const QueryLimits& limits)
      : limits_(limits),
        deadline_(Clock::now() + std::chrono::duration_cast<Clock::duration>(limits.time)) {}

  /// Counts steps of work, and now and then looks at the clock.
  void spend(std::size_t steps = 1) {
    steps_ += steps;
    if (steps_ >= steps_between_checks) check_time();
  }
  void check_time();
  [[nodiscard]] Clock::time_point deadline() const { return deadline_; }
  [[nodiscard]] std::size_t memory() const { return limits_.memory; }
  [[nodiscard]] std::size_t free_memory() const { return limits_.memory - used_; }

 private:
  friend class Claim;
  static constexpr std::size_t steps_between_checks = 256;

  QueryLimits limits_;
  Clock::time_point deadline_;
  std::size_t steps_ = 0;
  std::size_t used_ = 0;
};

/// Memory that counts against a budget for as long as this lives.
class Claim {
 public:
  explicit Claim(Budget& budget) : budget_(&budget) {}
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  ~Claim() { budget_->used_ -= bytes_; }

  void add(std::size_t bytes);
  void release() { budget_->used_ -= std::exchange(bytes_, 0); }

  /// Whether it has its share, so that what is still to come should go to disk. That is half of
  /// what the others have left.
  [[nodiscard]] bool is_large() const { return bytes_ > budget_->free_memory(); }

 private:
  Budget* budget_;
  std::size_t bytes_ = 0;
};

}  // namespace rifd2rme::sparql
