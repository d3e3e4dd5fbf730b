// A subcommand: its definition, from which help is made, and the arguments of one call.
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

enum class ExitStatus : std::uint8_t {
  success = 0,
  failure = 1,
  wrong_usage = 2,
  answer_is_no = 3
};

struct Option {
  std::string_view name;
  std::string_view value;  ///< What the help calls its value. Empty for a switch.
  std::string_view help;
  char letter = '\0';
  bool repeats = false;
};

struct Invocation {
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>, std::less<>> options;

  [[nodiscard]] bool has(const Option& option) const { return options.contains(option.name); }
  [[nodiscard]] std::vector<std::string> values(const Option& option) const;
  [[nodiscard]] std::optional<std::string> value(const Option& option) const;
  /// A whole number above zero.
  [[nodiscard]] std::optional<std::uint64_t> count(const Option& option) const;
  [[nodiscard]] std::optional<std::uint16_t> port(const Option& option) const;
  /// A number of bytes, such as `256M`.
  [[nodiscard]] std::optional<std::uint64_t> size(const Option& option) const;
  [[nodiscard]] std::optional<std::chrono::duration<double>> duration(const Option& option) const;
  /// The value, which must be one of those that `option.value` lists as `a|b`.
  [[nodiscard]] std::optional<std::string> choice(const Option& option) const;
};

/// `500ms`, `30s`, `5m`, `2h` or `1d`. A bare number is seconds.
std::optional<std::chrono::duration<double>> parse_pause(std::string_view text);

struct Command {
  std::string_view name;
  std::string_view operands;  ///< As the help shows them.
  std::size_t min_operands = 1;
  std::size_t max_operands = SIZE_MAX;
  std::string_view summary;
  std::string_view description;
  std::vector<Option> options;
  std::string_view examples;
  ExitStatus (*run)(const Invocation&, Diagnostics&) = nullptr;
};

/// In the order of the help.
std::vector<Command> all_commands();

Command run_command();
Command show_command();
Command check_command();
Command diff_command();
Command init_command();
Command convert_command();
Command reason_command();
Command delta_command();
Command track_command();
Command changes_command();
Command untrack_command();
Command sync_command();
Command query_command();
Command serve_command();
Command explain_command();
Command studio_command();
Command snapshot_command();

}  // namespace rifd2rme
