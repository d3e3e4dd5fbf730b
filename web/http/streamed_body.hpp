// A response's body that a thread of its own makes, while the request's thread sends it and watches
// for the client to go.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <optional>
#include <string>
#include <thread>

#include "kb/rdf/statement_writer.hpp"
#include "kb/support/cancellation.hpp"

namespace rifd2rme {

class StreamedBody {
 public:
  struct Bounds {
    std::size_t memory = 0;  ///< Past so many bytes that are not sent, the work waits,
    std::chrono::steady_clock::time_point deadline;  ///< but no longer than this.
    const Cancellation* shutdown = nullptr;
  };

  StreamedBody(std::function<void(const Sink&)> work, const Bounds& bounds);
  StreamedBody(const StreamedBody&) = delete;
  StreamedBody& operator=(const StreamedBody&) = delete;

  /// Stops the work, and any query of the database that it waits for.
  ~StreamedBody();

  [[nodiscard]] std::size_t memory() const { return bounds_.memory; }

  /// Nothing after the last block. Throws what the work threw, or `Cancelled` if the client has
  /// gone.
  std::optional<std::string> next();

 private:
  void add(std::string_view block);

  Bounds bounds_;
  Cancellation cancellation_;
  std::mutex mutex_;
  std::condition_variable has_changed_;
  std::deque<std::string> blocks_;
  std::size_t size_ = 0;
  bool is_done_ = false;
  std::exception_ptr failure_;
  std::thread worker_;
};

}  // namespace rifd2rme
