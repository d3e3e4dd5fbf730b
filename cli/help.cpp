#include "cli/help.hpp"

#include <fmt/core.h>

#include <utility>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t help_width = 80;

/// `text` after `lead`, broken into lines that start at column `indent`.
std::string wrapped(std::string lead, std::size_t indent, std::string_view text) {
  std::string out;
  std::string line = std::move(lead);
  if (indent != 0 && line.size() + 2 > indent) out = std::exchange(line, "") + '\n';
  line.resize(indent, ' ');
  for (const std::string_view word : split(text, " ")) {
    if (line.size() > indent && line.size() + 1 + word.size() > help_width)
      out += std::exchange(line, std::string(indent, ' ')) + '\n';
    line.append(line.size() > indent ? " " : "").append(word);
  }
  return out + line + '\n';
}

std::string examples(std::string_view lines) {
  return fmt::format("\nExamples:\n  {}\n", replace_all(lines, "\n", "\n  "));
}

}  // namespace

std::string general_help(const std::vector<Command>& commands) {
  std::string text =
      "Turns relational databases into RDF with W3C RIF-PRD rules.\n\n"
      "Usage: rifd2rme COMMAND [ARGUMENTS] [OPTIONS]\n\nCommands:\n";
  for (const Command& command : commands)
    text += wrapped(fmt::format("  {}", command.name), 11, command.summary);
  text += examples(
      "rifd2rme run direct --db shop.db -o shop.nt\nrifd2rme init my-rules.rif\n"
      "rifd2rme show rules my-rules.rif --db shop.db");
  return text +
         "\nrifd2rme COMMAND --help describes a command, and rifd2rme --version the version.\n"
         "Exit status: " +
         std::string(exit_statuses) + '\n';
}

std::string command_help(const Command& command) {
  std::string text =
      fmt::format("Usage: rifd2rme {} {} [OPTIONS]\n\n{}.\n{}\nOptions:\n", command.name,
                  command.operands, command.summary, wrapped("", 0, command.description));
  for (const Option& option : command.options) {
    const std::string letter = option.letter == '\0' ? "" : fmt::format("-{}, ", option.letter);
    text += wrapped(fmt::format("  {}--{}{}{}", letter, option.name,
                                option.value.empty() ? "" : " ", option.value),
                    24, option.help);
  }
  return text + examples(command.examples);
}

}  // namespace rifd2rme
