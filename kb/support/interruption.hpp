// Ctrl-C, SIGTERM, SIGHUP and a closed pipe unwind the work, so that its files are closed and
// removed.
#pragma once

#include <chrono>
#include <exception>
#include <functional>

namespace rifd2rme {

/// It is no `Error`, so nothing that passes over faults takes it for one.
struct Interrupted : std::exception {};

/// From now on, a signal makes `stop_if_interrupted` throw. Work that does not get to call that is
/// ended two seconds later.
void handle_interruptions();
/// From now on, a first SIGINT or SIGTERM ends only a pause.
void let_rounds_finish();

bool is_interrupted();
void stop_if_interrupted();
[[noreturn]] void stop_at_closed_pipe();
/// False once a signal has come.
bool pause_unless_interrupted(std::chrono::duration<double> pause);

/// While it lives, another thread calls `cancel` once the work is interrupted, and again at short
/// intervals. That ends a wait which cannot look for itself, such as that for a server.
class CancelOnInterruption {
 public:
  explicit CancelOnInterruption(std::function<void()> cancel);
  CancelOnInterruption(const CancelOnInterruption&) = delete;
  CancelOnInterruption& operator=(const CancelOnInterruption&) = delete;
  ~CancelOnInterruption();

 private:
  std::function<void()> cancel_;
};

/// While it lives, an interruption waits. It is for undoing work that was cut short.
class DelayedInterruption {
 public:
  DelayedInterruption();
  DelayedInterruption(const DelayedInterruption&) = delete;
  DelayedInterruption& operator=(const DelayedInterruption&) = delete;
  ~DelayedInterruption();
};

/// Ends the process by the signal that interrupted it, if one did, as a shell expects.
void end_if_interrupted();

}  // namespace rifd2rme
