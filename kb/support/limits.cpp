#include "kb/support/limits.hpp"

#include <fmt/core.h>

namespace rifd2rme {

void ReadingBudget::refuse(const Position& position) const {
  if (parts_ > max_parts) {
    throw LimitError(
        position,
        fmt::format("this file has more than the limit of {} names, values and elements",
                    max_parts),
        "split it into several files");
  }
  throw LimitError(position,
                   fmt::format("the names in this file expand to more than the limit of {} MiB",
                               max_bytes >> 20U));
}

}  // namespace rifd2rme
