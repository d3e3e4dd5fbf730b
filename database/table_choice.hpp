// Which tables and views take part in a mapping: --include and --exclude.
#pragma once

#include <string>
#include <vector>

namespace rifd2rme {

/// Each entry is a name, a pattern with `*` and `?`, or a list of those with commas between.
struct TableChoice {
  std::vector<std::string> include;  ///< Empty for all.
  std::vector<std::string> exclude;

  /// For each name, whether it is chosen. An entry that matches no name is an error.
  [[nodiscard]] std::vector<bool> apply(const std::vector<std::string>& names) const;
};

}  // namespace rifd2rme
