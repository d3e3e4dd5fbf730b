// Runs a program on some input, and stops it if it takes too long.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace rifd2rme {

struct ChildResult {
  enum class End : std::uint8_t { success, failure, missing, stopped };
  End end = End::failure;
  std::string output;
  std::string errors;
};

/// `variable` is one more `NAME=VALUE` for its environment, or empty. It is killed once
/// `must_stop`.
ChildResult run_child(std::vector<std::string> command, std::string variable,
                      std::string_view input, const std::function<bool()>& must_stop);

}  // namespace rifd2rme
