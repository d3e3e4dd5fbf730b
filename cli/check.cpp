// rifd2rme check: reports every error and warning of a mapping.

#include <nlohmann/json.hpp>

#include "cli/session_options.hpp"
#include "mapper/explain/explanation_json.hpp"

namespace rifd2rme {
namespace {

constexpr Option report_format{
    "format", "text|json",
    "With json, the errors and warnings go to standard output, for an editor."};

ExitStatus check(const Invocation& invocation, Diagnostics& diagnostics) {
  if (invocation.choice(report_format) != "json") {
    open_session(invocation, diagnostics).check();
    return ExitStatus::success;
  }
  const SessionOptions options = session_options(invocation);
  Diagnostics found;
  const bool is_sound =
      found.collect([&] { Session(invocation.operands, options, found).check(); });
  Json all = Json::array();
  for (const Diagnostic& one : take_for_report(found, invocation)) all.push_back(json_of(one));
  write_result({}, {}, json_text({{"diagnostics", std::move(all)}}, 2) + '\n');
  return is_sound ? ExitStatus::success : ExitStatus::failure;
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .operands = "MAPPING...",
          .summary = "Report every error and warning in a mapping",
          .description =
              "Checks syntax, safeness, arity, built-ins and R2RML's own rules. If a database is "
              "named, it also runs the "
              "reasoner, has the database prepare each query, and says why if the rules give no "
              "triple. Warnings alone give exit status 0.",
          .options = with_mapping_options({report_format}),
          .examples =
              "rifd2rme check university.rif\n"
              "rifd2rme check my-rules.rifps --db shop.db",
          .run = check};
}

}  // namespace rifd2rme
