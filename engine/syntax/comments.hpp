// The comments of a document, which a writer of either syntax puts back where they stood.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "kb/support/source.hpp"

namespace rifd2rme::syntax {

struct Comment {
  std::size_t next = 0;  ///< The offset of the token or the element that follows it.
  std::string text;
};

/// Hands out each comment once, in the order of the source.
class PendingComments {
 public:
  explicit PendingComments(std::span<const Comment> comments = {}) : rest_(comments) {}

  /// Those that stand before this position, as one text.
  std::string take_before(const Position& position) {
    return position.file ? take_up_to(position.offset) : "";
  }
  std::string take_rest() { return take_up_to(SIZE_MAX); }

 private:
  std::string take_up_to(std::size_t offset) {
    std::string text;
    for (; !rest_.empty() && rest_.front().next <= offset; rest_ = rest_.subspan(1))
      text += (text.empty() ? "" : "\n\n") + rest_.front().text;
    return text;
  }

  std::span<const Comment> rest_;
};

}  // namespace rifd2rme::syntax
