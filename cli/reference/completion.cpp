#include <fmt/core.h>

#include "cli/reference/reference.hpp"
#include "engine/rule_bases.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// The words of `a|b`, with spaces between. Empty for what is no choice.
std::string choices_in(std::string_view written) {
  const std::string_view first = written.substr(0, written.find(' '));
  return first.find('|') == std::string_view::npos ? "" : replace_all(first, "|", " ");
}

bool takes_a_path(const Option& option) {
  return option.value == "FILE" || option.value == "FOLDER" || option.value == "SOURCE" ||
         option.value == "MAPPING";
}

std::string rule_bases_for(const Command& command) {
  const bool takes_rules = command.operands.find("MAPPING") != std::string_view::npos ||
                           command.operands.starts_with("RULES");
  return takes_rules ? join(rule_base_names(), " ") : "";
}

/// For a description within single quotes and brackets.
std::string zsh_text(std::string_view help) {
  std::string text;
  for (const char c : help.substr(0, help.find(". "))) {
    if (c == '[' || c == ']' || c == ':' || c == '\\') text += '\\';
    text += c == '\'' ? std::string("'\\''") : std::string(1, c);
  }
  return text;
}

std::string zsh_option(const Option& option) {
  std::string value;
  if (!option.value.empty()) {
    const std::string choices = choices_in(option.value);
    value = fmt::format(
        ":{}:{}", zsh_text(option.value),
        takes_a_path(option) ? "_files" : (choices.empty() ? " " : '(' + choices + ')'));
  }
  const std::string rest = fmt::format("[{}]{}'", zsh_text(option.help), value);
  std::string text = fmt::format(" \\\n        '{}--{}{}{}", option.repeats ? "*" : "", option.name,
                                 value.empty() ? "" : "=", rest);
  if (option.letter != '\0') text += fmt::format(" \\\n        '-{}{}", option.letter, rest);
  return text;
}

}  // namespace

std::string write_bash_completion(const std::vector<Command>& commands) {
  std::string names;
  std::string cases;
  for (const Command& command : commands) {
    names += fmt::format("{} ", command.name);
    std::string options;
    std::string values;
    for (const Option& option : command.options) {
      options += fmt::format("--{} ", option.name);
      if (option.value.empty()) continue;
      values += fmt::format("        --{}{}) words='{}'{} ;;\n", option.name,
                            option.letter == '\0' ? "" : fmt::format(" | -{}", option.letter),
                            choices_in(option.value), takes_a_path(option) ? "" : " paths=");
    }
    const std::string first = choices_in(command.operands);
    cases += fmt::format(
        "    {})\n      options='{}--help' words='{}'\n{}      case $before in\n{}      esac\n     "
        " ;;\n",
        command.name, options, rule_bases_for(command),
        first.empty() ? "" : fmt::format("      ((COMP_CWORD > 2)) || words='{}' paths=\n", first),
        values);
  }
  return fmt::format(R"sh(# Completion of rifd2rme for bash.
_rifd2rme() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD - 1]}} options words paths=yes
  # To bash, --name=value is three words.
  [[ $word != = ]] || word=
  [[ $before != = ]] || before=${{COMP_WORDS[COMP_CWORD - 2]}}
  case ${{COMP_WORDS[1]}} in
{}  esac
  if ((COMP_CWORD == 1)); then options='--help --version' words='{}' paths=; fi
  if [[ $word == -* ]]; then words=$options paths=; fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word"; [[ -z $paths ]] || compgen -f -- "$word")
}}
complete -o filenames -F _rifd2rme rifd2rme
)sh",
                     cases, names);
}

std::string write_zsh_completion(const std::vector<Command>& commands) {
  std::string names;
  std::string cases;
  for (const Command& command : commands) {
    names += fmt::format("    '{}:{}'\n", command.name, zsh_text(command.summary));
    cases += fmt::format("    {})\n      _arguments --help", command.name);
    for (const Option& option : command.options) cases += zsh_option(option);
    if (const std::string first = choices_in(command.operands); !first.empty())
      cases += fmt::format(" \\\n        '1:stage:({})'", first);
    cases += fmt::format(" \\\n        '*:file:{{_files; compadd {}}}'\n      ;;\n",
                         rule_bases_for(command));
  }
  return fmt::format(R"sh(#compdef rifd2rme
if ((CURRENT == 2)); then
  local -a known=(
{}  )
  _describe command known
else
  shift words
  ((CURRENT--))
  case $words[1] in
{}  esac
fi
)sh",
                     names, cases);
}

}  // namespace rifd2rme
