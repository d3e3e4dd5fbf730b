#include "database/files/chunk_conversion.hpp"

#include <condition_variable>
#include <exception>
#include <mutex>

#include "kb/support/worker_pool.hpp"

namespace rifd2rme {
namespace {

class ChunkConversion {
 public:
  ChunkConversion(TextStream& stream, const TextStream::Cutter& cut, RowStore& rows)
      : stream_(&stream), cut_(&cut), rows_(&rows) {}

  /// False if there is no more to do.
  bool convert_next(const ChunkConverter& convert, RowBlock& block) {
    std::unique_lock reading(reading_);
    const std::size_t number = taken_++;
    std::exception_ptr failure;
    bool goes_on = false;
    try {
      std::optional<TextChunk> chunk = stream_->next(*cut_);
      reading.unlock();
      goes_on = chunk && !chunk->is_last;
      if (chunk) convert(*chunk, block);
    } catch (...) {
      failure = std::current_exception();
    }
    if (reading.owns_lock()) reading.unlock();
    return hand_in(number, block, failure) && goes_on;
  }

  void throw_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  bool hand_in(std::size_t number, RowBlock& block, const std::exception_ptr& failure) {
    std::unique_lock writing(writing_);
    turn_.wait(writing, [&] { return handed_in_ == number; });
    if (!failure_) failure_ = failure;
    try {
      if (!failure_) rows_->append(block);
    } catch (...) {
      failure_ = std::current_exception();
    }
    ++handed_in_;
    turn_.notify_all();
    return !failure_;
  }

  TextStream* stream_;
  const TextStream::Cutter* cut_;
  RowStore* rows_;
  std::mutex reading_;
  std::mutex writing_;
  std::condition_variable turn_;
  std::size_t taken_ = 0;
  std::size_t handed_in_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

void convert_chunks(TextStream& stream, const TextStream::Cutter& cut,
                    const std::function<ChunkConverter()>& make_converter, std::size_t threads,
                    RowStore& rows) {
  // One thread at a time reads, which keeps no more than these busy.
  constexpr std::size_t max_threads = 8;
  ChunkConversion conversion(stream, cut, rows);
  const auto convert_rest = [&] {
    const ChunkConverter convert = make_converter();
    for (RowBlock block; conversion.convert_next(convert, block);) {
    }
  };
  WorkerPool workers;
  workers.run([&] {
    if (!stream.peek().is_last) workers.add(std::min(threads, max_threads) - 1, convert_rest);
    convert_rest();
  });
  conversion.throw_failure();
}

}  // namespace rifd2rme
