// Takes blocks from many threads, compresses each on its own thread, and writes them to one file.
#pragma once

#include <cstdint>
#include <functional>
#include <mutex>

#include "kb/support/output_file.hpp"

namespace rifd2rme {

enum class Compression : std::uint8_t { none, gzip, zstd };

/// By a last extension of `.gz` or `.zst`, in any case.
Compression compression_of(const std::string& path);

/// Several threads may write at once. `put` is called by one at a time.
class BlockCompressor {
 public:
  BlockCompressor(Compression compression, std::function<void(std::string_view)> put)
      : compression_(compression), put_(std::move(put)) {}

  void write(std::string_view block);
  void finish();
  /// The bytes that were put so far.
  [[nodiscard]] std::uint64_t size() const { return size_; }

 private:
  void put(std::string_view bytes);

  Compression compression_;
  std::function<void(std::string_view)> put_;
  std::mutex mutex_;
  std::uint64_t size_ = 0;
  std::uint64_t plain_size_ = 0;
  std::uint64_t checksum_ = 0;
};

class BlockOutput {
 public:
  BlockOutput(const std::string& path, Compression compression)
      : file_(path), blocks_(compression, [this](std::string_view bytes) { file_.write(bytes); }) {}

  void write(std::string_view block) { blocks_.write(block); }
  void commit(bool durable = false);
  /// The bytes in the file so far.
  [[nodiscard]] std::uint64_t size() const { return blocks_.size(); }

 private:
  OutputFile file_;
  BlockCompressor blocks_;
};

}  // namespace rifd2rme
