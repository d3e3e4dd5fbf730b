#include <fmt/core.h>

#include <algorithm>

#include "cli/help.hpp"
#include "cli/reference/reference.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string roff(std::string_view text) {
  return "\\&" + replace_all(replace_all(replace_all(replace_all(text, "\\", "\\e"), "-", "\\-"),
                                         "'", "\\(aq"),
                             "\n", "\n\\&");
}

std::string man_entry(const Option& option) {
  const std::string letter =
      option.letter == '\0' ? "" : fmt::format(R"(\fB\-{}\fR, )", option.letter);
  return fmt::format(".TP\n{}\\fB\\-\\-{}\\fR \\fI{}\\fR\n{}\n", letter, roff(option.name),
                     roff(option.value), roff(option.help));
}

bool is_shared(const Option& option, const std::vector<Command>& commands) {
  return std::ranges::count_if(commands, [&](const Command& command) {
           return std::ranges::count(command.options, option.help, &Option::help) != 0;
         }) > 2;
}

}  // namespace

std::string write_man_page(const std::vector<Command>& commands) {
  std::string text = fmt::format(R"(.TH RIFD2RME 1 "" "rifd2rme {}" "User Commands"
.nh
.ad l
.SH NAME
rifd2rme \- turn relational databases into RDF with W3C RIF\-PRD rules
.SH SYNOPSIS
.B rifd2rme
.I COMMAND
[\fIARGUMENTS\fR] [\fIOPTIONS\fR]
.SH COMMANDS
)",
                                 RIFD2RME_VERSION);
  std::map<std::string_view, std::string> shared;
  for (const Command& command : commands) {
    text += fmt::format(".SS \"{} {}\"\n{}.\n{}\n", command.name, roff(command.operands),
                        roff(command.summary), roff(command.description));
    std::vector<std::string> names;
    for (const Option& option : command.options) {
      if (is_shared(option, commands)) {
        shared[option.name] = man_entry(option);
        names.push_back(fmt::format(R"(\fB\-\-{}\fR)", roff(option.name)));
      } else {
        text += man_entry(option);
      }
    }
    if (!names.empty()) text += fmt::format(".PP\nShared options: {}.\n", join(names, ", "));
    text +=
        fmt::format(".PP\n.RS 4\n{}\n.RE\n", replace_all(roff(command.examples), "\n", "\n.br\n"));
  }
  text += ".SH SHARED OPTIONS\n";
  for (const auto& [name, entry] : shared) text += entry;
  return text + fmt::format(R"(.SH ENVIRONMENT
.TP
.B RIFD2RME_DB
The database, where \fB\-\-db\fR is not given.
.TP
.B RIFD2RME_PASSWORD
The password of a database or an endpoint.
.TP
.B RIFD2RME_SNAPSHOT
The same as \fB\-\-snapshot\fR.
.TP
.B TMPDIR
Where duplicates are removed that do not fit in memory. Else /var/tmp.
.SH EXIT STATUS
{}
.SH SEE ALSO
The manual is in share/doc/rifd2rme, and the samples and rule bases are in share/rifd2rme.
)",
                            roff(exit_statuses));
}

}  // namespace rifd2rme
