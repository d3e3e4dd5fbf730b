#include "kb/support/confinement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <optional>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {
namespace {

std::optional<std::vector<std::string>>& readable_paths() {
  static std::optional<std::vector<std::string>> paths;
  return paths;
}

/// With no link or `..` in it, and a slash after it.
std::string real_path_of(const std::string& path) {
  std::error_code unknown;
  const std::filesystem::path real =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, unknown), unknown);
  return real.empty() ? path : (real / "").string();
}

}  // namespace

void confine_reading(const std::vector<std::string>& paths) {
  std::vector<std::string>& readable = readable_paths().emplace();
  for (const std::string& path : paths) {
    if (!path.empty()) readable.push_back(real_path_of(path));
  }
}

void require_readable(const std::string& path) {
  if (!readable_paths()) return;
  const std::string real = real_path_of(path);
  if (std::ranges::any_of(*readable_paths(),
                          [&](const std::string& readable) { return real.starts_with(readable); }))
    return;
  throw Error(fmt::format("{} is not read, since the command line did not lead to it", path),
              "start the studio again once the mapping is saved, or with --may-read " + path);
}

}  // namespace rifd2rme
