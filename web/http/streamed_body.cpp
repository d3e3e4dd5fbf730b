#include "web/http/streamed_body.hpp"

#include "kb/support/diagnostics.hpp"
#include "web/http/client_socket.hpp"

namespace rifd2rme {
namespace {

constexpr std::chrono::milliseconds pause_between_looks(50);

}  // namespace

StreamedBody::StreamedBody(std::function<void(const Sink&)> work, const Bounds& bounds)
    : bounds_(bounds) {
  worker_ = std::thread([this, work = std::move(work)] {
    std::exception_ptr failure;
    try {
      const CancellationScope scope(&cancellation_);
      work([this](std::string_view block) { add(block); });
    } catch (...) {
      failure = std::current_exception();
    }
    const std::scoped_lock lock(mutex_);
    failure_ = failure;
    is_done_ = true;
    has_changed_.notify_all();
  });
}

StreamedBody::~StreamedBody() {
  cancellation_.cancel();
  worker_.join();
}

void StreamedBody::add(std::string_view block) {
  std::unique_lock lock(mutex_);
  while (size_ > bounds_.memory) {
    if (is_cancelled()) throw Cancelled();
    if (std::chrono::steady_clock::now() > bounds_.deadline)
      throw Error("the client does not take the answer in time");
    has_changed_.wait_for(lock, pause_between_looks);
  }
  size_ += blocks_.emplace_back(block).size();
  has_changed_.notify_all();
}

std::optional<std::string> StreamedBody::next() {
  std::unique_lock lock(mutex_);
  while (!has_changed_.wait_for(lock, pause_between_looks,
                                [&] { return is_done_ || !blocks_.empty(); })) {
    if (has_client_gone() || (bounds_.shutdown != nullptr && bounds_.shutdown->is_due()))
      throw Cancelled();
  }
  if (failure_) std::rethrow_exception(failure_);
  if (blocks_.empty()) return std::nullopt;
  std::string block = std::move(blocks_.front());
  blocks_.pop_front();
  size_ -= block.size();
  has_changed_.notify_all();
  return block;
}

}  // namespace rifd2rme
