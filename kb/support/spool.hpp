// Blocks of bytes that are kept for later: in memory at first, and then in a temporary file.
#pragma once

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
  std::string_view read(std::size_t number, std::string& buffer) const;

 private:
  std::size_t memory_;
  std::string held_;  ///< The first blocks.
  FileDescriptor file_;
  std::vector<std::size_t> ends_;
};

}  // namespace rifd2rme
