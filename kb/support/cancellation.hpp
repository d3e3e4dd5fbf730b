// Cancelling unwinds work, so that its files are closed and removed.
//
// Each session has a `Cancellation` of its own. A `CancellationScope` ties it to the threads that
// work for the session, and code at any depth asks the free functions below.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <mutex>
#include <set>

namespace rifd2rme {

/// It is no `Error`, so nothing that passes over faults takes it for one.
struct Cancelled : std::exception {};
/// Whoever read the output has gone.
struct ClosedPipe : Cancelled {};

class Cancellation {
 public:
  /// The work stops when it next looks. A signal handler may call this and `end_pauses`.
  void request() noexcept { is_requested_ = are_pauses_ended_ = true; }
  /// Work that goes round by round stops after this round.
  void end_pauses() noexcept { are_pauses_ended_ = true; }
  /// As `request`, and it returns once no thread of the work waits for a server.
  void cancel();

  [[nodiscard]] bool is_due() const noexcept { return is_requested_ && delays_ == 0; }
  [[nodiscard]] bool are_pauses_ended() const noexcept { return are_pauses_ended_; }

 private:
  friend class OnCancellation;
  friend class DelayedCancellation;

  std::atomic<bool> is_requested_ = false;
  std::atomic<bool> are_pauses_ended_ = false;
  std::atomic<int> delays_ = 0;
  std::mutex mutex_;
  std::set<const std::function<void()>*> waits_;
};

/// While it lives, the calling thread's work answers to this cancellation, which may be null.
class CancellationScope {
 public:
  explicit CancellationScope(Cancellation* cancellation);
  CancellationScope(const CancellationScope&) = delete;
  CancellationScope& operator=(const CancellationScope&) = delete;
  ~CancellationScope();

  /// That of the calling thread.
  static Cancellation* current();

 private:
  Cancellation* outer_;
};

bool is_cancelled();
void stop_if_cancelled();
/// False once pauses are ended.
bool pause_unless_cancelled(std::chrono::duration<double> pause);

/// While it lives, `Cancellation::cancel` calls `end_wait` from its own thread. That ends a wait
/// which cannot look for itself, such as that for a server.
class OnCancellation {
 public:
  explicit OnCancellation(std::function<void()> end_wait);
  OnCancellation(const OnCancellation&) = delete;
  OnCancellation& operator=(const OnCancellation&) = delete;
  ~OnCancellation();

 private:
  Cancellation* cancellation_ = CancellationScope::current();
  std::function<void()> end_wait_;
};

/// While it lives, a cancellation waits. It is for undoing work that was cut short.
class DelayedCancellation {
 public:
  DelayedCancellation();
  DelayedCancellation(const DelayedCancellation&) = delete;
  DelayedCancellation& operator=(const DelayedCancellation&) = delete;
  ~DelayedCancellation();

 private:
  Cancellation* cancellation_ = CancellationScope::current();
};

}  // namespace rifd2rme
