#include "kb/support/worker_pool.hpp"

#include <system_error>

#include "kb/support/cancellation.hpp"

namespace rifd2rme {
namespace {

struct Stopped : std::exception {};

}  // namespace

void WorkerPool::attempt(const std::function<void()>& work) try { work(); } catch (...) {
  if (!has_failed_.exchange(true)) failure_ = std::current_exception();
}

void WorkerPool::run(const std::function<void()>& work) {
  attempt(work);
  for (std::thread& thread : threads_) thread.join();
  threads_.clear();
  if (failure_) std::rethrow_exception(failure_);
}

void WorkerPool::add(std::size_t count, const std::function<void()>& work) try {
  for (std::size_t i = 0; i < count; ++i) {
    threads_.emplace_back([this, work, cancellation = CancellationScope::current()] {
      const CancellationScope scope(cancellation);
      attempt(work);
    });
  }
} catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads do it all too
}

void WorkerPool::stop_if_failed() const {
  if (has_failed_) throw Stopped();
}

}  // namespace rifd2rme
