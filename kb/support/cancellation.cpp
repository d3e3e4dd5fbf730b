#include "kb/support/cancellation.hpp"

#include <algorithm>
#include <thread>
#include <utility>

namespace rifd2rme {
namespace {

thread_local Cancellation* cancellation_of_thread = nullptr;

}  // namespace

// A server ignores a cancellation that arrives before the query, so one is not enough.
void Cancellation::cancel() {
  request();
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(100))) {
    const std::scoped_lock lock(mutex_);
    if (delays_ != 0) continue;
    if (waits_.empty()) return;
    for (const std::function<void()>* end_wait : waits_) (*end_wait)();
  }
}

CancellationScope::CancellationScope(Cancellation* cancellation)
    : outer_(std::exchange(cancellation_of_thread, cancellation)) {}

CancellationScope::~CancellationScope() { cancellation_of_thread = outer_; }

Cancellation* CancellationScope::current() { return cancellation_of_thread; }

bool is_cancelled() {
  return cancellation_of_thread != nullptr && cancellation_of_thread->is_due();
}

void stop_if_cancelled() {
  if (is_cancelled()) throw Cancelled();
}

bool pause_unless_cancelled(std::chrono::duration<double> pause) {
  const auto goes_on = [] {
    return cancellation_of_thread == nullptr || !cancellation_of_thread->are_pauses_ended();
  };
  const std::chrono::duration<double> step(0.05);
  for (auto left = pause; left.count() > 0 && goes_on(); left -= step)
    std::this_thread::sleep_for(std::min(left, step));
  return goes_on();
}

OnCancellation::OnCancellation(std::function<void()> end_wait) : end_wait_(std::move(end_wait)) {
  if (cancellation_ == nullptr) return;
  const std::scoped_lock lock(cancellation_->mutex_);
  cancellation_->waits_.insert(&end_wait_);
}

OnCancellation::~OnCancellation() {
  if (cancellation_ == nullptr) return;
  const std::scoped_lock lock(cancellation_->mutex_);
  cancellation_->waits_.erase(&end_wait_);
}

DelayedCancellation::DelayedCancellation() {
  if (cancellation_ != nullptr) ++cancellation_->delays_;
}

DelayedCancellation::~DelayedCancellation() {
  if (cancellation_ != nullptr) --cancellation_->delays_;
}

}  // namespace rifd2rme
