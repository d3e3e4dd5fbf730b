#include "cli/command_line.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <new>

#include "cli/help.hpp"
#include "cli/options.hpp"
#include "cli/signals.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

namespace po = boost::program_options;

constexpr Option help_option{"help", "", "", 'h'};

std::vector<po::option> parse_words(const std::vector<Option>& options,
                                    const std::vector<std::string>& words) {
  po::options_description known;
  std::vector<std::string> names;
  for (const Option& option : options) {
    names.push_back(fmt::format("--{}", option.name));
    const std::string name = option.letter == '\0'
                                 ? std::string(option.name)
                                 : fmt::format("{},{}", option.name, option.letter);
    if (option.value.empty()) {
      known.add_options()(name.c_str(), "");
    } else {
      known.add_options()(name.c_str(), po::value<std::string>(), "");
    }
  }
  try {
    // An abbreviation that works today would break when an option is added.
    constexpr int style =
        po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
    return po::command_line_parser(words).options(known).style(style).run().options;
  } catch (const po::unknown_option& error) {
    const std::string name = error.get_option_name().substr(0, error.get_option_name().find('='));
    throw UsageError("unknown option " + name, suggest(name, names));
  } catch (const po::error& error) {
    throw UsageError(error.what());
  }
}

Invocation parse(const Command& command, const std::vector<std::string>& words) {
  std::vector<Option> options = command.options;
  options.push_back(help_option);
  Invocation invocation;
  for (const po::option& word : parse_words(options, words)) {
    if (word.position_key >= 0) {
      invocation.operands.push_back(word.value.front());
      continue;
    }
    const Option& option = *std::ranges::find(options, word.string_key, &Option::name);
    if (invocation.has(option) && !option.repeats && !option.value.empty())
      throw UsageError(fmt::format("--{} is given twice", option.name));
    invocation.options[word.string_key].push_back(word.value.empty() ? "" : word.value.front());
  }
  const std::size_t count = invocation.operands.size();
  if (!invocation.has(help_option) &&
      (count < command.min_operands || count > command.max_operands)) {
    throw UsageError(fmt::format("too {} arguments: rifd2rme {} {}",
                                 count < command.min_operands ? "few" : "many", command.name,
                                 command.operands));
  }
  return invocation;
}

ExitStatus print(std::string_view text) {
  write_result({}, {}, text);
  return ExitStatus::success;
}

ExitStatus dispatch(std::vector<std::string> words, Invocation& invocation,
                    Diagnostics& diagnostics) {
  const std::vector<Command> commands = all_commands();
  if (words.empty()) {
    print_to_standard_error(general_help(commands));
    return ExitStatus::wrong_usage;
  }
  if (words.front() == "--version") return print("rifd2rme " RIFD2RME_VERSION "\n");
  if (words.front() == "--help" || words.front() == "-h" || words.front() == "help") {
    if (words.size() == 1) return print(general_help(commands));
    words = {words[1], "--help"};
  }
  const auto command = std::ranges::find(commands, words.front(), &Command::name);
  if (command == commands.end()) {
    std::vector<std::string> names;
    names.reserve(commands.size());
    for (const Command& known : commands) names.emplace_back(known.name);
    throw UsageError("unknown command " + quote(words.front()), suggest(words.front(), names));
  }
  invocation = parse(*command, {words.begin() + 1, words.end()});
  return invocation.has(help_option) ? print(command_help(*command))
                                     : command->run(invocation, diagnostics);
}

}  // namespace

std::vector<Command> all_commands() {
  return {run_command(),     show_command(),    check_command(), diff_command(),  init_command(),
          convert_command(), reason_command(),  delta_command(), track_command(), changes_command(),
          untrack_command(), sync_command(),    query_command(), serve_command(), explain_command(),
          studio_command(),  snapshot_command()};
}

ExitStatus run_command_line(const std::vector<std::string>& arguments) {
  Invocation invocation;
  Diagnostics diagnostics;
  ExitStatus status = ExitStatus::failure;
  try {
    status = dispatch(arguments, invocation, diagnostics);
  } catch (const UsageError& error) {
    const std::string& hint = error.diagnostic().hint;
    diagnostics.error({}, error.what(),
                      hint.empty() ? "see rifd2rme --help, or rifd2rme COMMAND --help" : hint);
    status = ExitStatus::wrong_usage;
  } catch (const Error& error) {
    diagnostics.add(error.diagnostic());
  } catch (const ErrorsReported&) {
    status = ExitStatus::failure;
  } catch (const ClosedPipe&) {
    note_closed_pipe();
  } catch (const std::bad_alloc&) {
    diagnostics.error({}, "out of memory");
  } catch (const std::exception& error) {
    diagnostics.error({}, error.what());
  }
  if (!is_cancelled()) report(diagnostics, invocation);
  return status;
}

}  // namespace rifd2rme
