// Threads that share one task, and all stop when one of them fails.
#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <thread>
#include <vector>

namespace rifd2rme {

class WorkerPool {
 public:
  /// Does `work` on this thread, waits for the threads that it adds, and throws the first failure.
  void run(const std::function<void()>& work);
  /// Starts up to `count` threads on `work`. Only the thread that called `run` may call this.
  void add(std::size_t count, const std::function<void()>& work);
  /// Ends the calling thread's work if another has failed.
  void stop_if_failed() const;

 private:
  void attempt(const std::function<void()>& work);

  std::vector<std::thread> threads_;
  std::atomic<bool> has_failed_ = false;
  std::exception_ptr failure_;
};

}  // namespace rifd2rme
