// Blocks of bytes that are kept for later: in memory at first, and then in a temporary file.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "kb/support/file_descriptor.hpp"

namespace rifd2rme {

class Spool {
 public:
  static constexpr std::size_t usual_memory = std::size_t{2} << 20U;

  explicit Spool(std::size_t memory = usual_memory) : memory_(memory) {}

  void append(std::string_view block);
  [[nodiscard]] std::size_t size() const { return ends_.size(); }
  /// The block points into the spool or into `buffer`. Threads may read side by side.
  std::string_view read(std::size_t number, std::string& buffer) const {
    return read(number, buffer, 0, SIZE_MAX);
  }
  /// Up to `size` bytes of the block, from `offset` on.
  std::string_view read(std::size_t number, std::string& buffer, std::size_t offset,
                        std::size_t size) const;
  /// How many bytes all blocks before it have.
  [[nodiscard]] std::size_t start_of(std::size_t number) const {
    return number == 0 ? 0 : ends_[number - 1];
  }
  /// The block that has this byte.
  [[nodiscard]] std::size_t block_at(std::size_t byte) const;

 private:
  std::size_t memory_;
  std::string held_;  ///< The first blocks.
  FileDescriptor file_;
  std::vector<std::size_t> ends_;
};

}  // namespace rifd2rme
