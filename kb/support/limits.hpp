// The limits on what is read. docs/limits.md lists them, with those of the later stages.
#pragma once

#include <cstddef>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

/// Ends the reading of a file, even where other faults only end a sentence.
struct LimitError : Error {
  using Error::Error;
};

/// Bounds the memory that one file's syntax tree can take.
class ReadingBudget {
 public:
  /// Counts a name, value or element, which has so many bytes once prefixes and entities are
  /// expanded.
  void spend(std::size_t bytes, const Position& position) {
    ++parts_;
    expand(bytes, position);
  }
  /// Counts only the bytes.
  void expand(std::size_t bytes, const Position& position) {
    bytes_ += bytes;
    if (parts_ > max_parts || bytes_ > max_bytes) refuse(position);
  }

 private:
  static constexpr std::size_t max_parts = 2'000'000;
  static constexpr std::size_t max_bytes = std::size_t{256} << 20U;

  [[noreturn]] void refuse(const Position& position) const;

  std::size_t parts_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace rifd2rme
