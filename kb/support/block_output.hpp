// Takes blocks from many threads, compresses each on its own thread, and writes them to one file.
#pragma once

#include <cstdint>
#include <mutex>

#include "kb/support/output_file.hpp"

namespace rifd2rme {

enum class Compression : std::uint8_t { none, gzip, zstd };

/// By a last extension of `.gz` or `.zst`, in any case.
Compression compression_of(const std::string& path);

class BlockOutput {
 public:
  BlockOutput(const std::string& path, Compression compression)
      : file_(path), compression_(compression) {}

  void write(std::string_view block);
  void commit(bool durable = false);
  /// The bytes in the file so far.
  [[nodiscard]] std::uint64_t size() const { return size_; }

 private:
  void put(std::string_view bytes);

  OutputFile file_;
  Compression compression_;
  std::mutex mutex_;
  std::uint64_t size_ = 0;
  std::uint64_t plain_size_ = 0;
  std::uint64_t checksum_ = 0;
};

}  // namespace rifd2rme
