// rifd2rme convert: translates a mapping.
#include "api/rule_documents.hpp"
#include "cli/session_options.hpp"

namespace rifd2rme {
namespace {

constexpr Option to_option{"to", "xml|presentation|r2rml", "The language to write."};

ExitStatus convert_to_r2rml(const Invocation& invocation, Diagnostics& diagnostics) {
  Session session = open_session(invocation, diagnostics);
  write_result(invocation, session.inputs(), session.to_r2rml());
  return ExitStatus::success;
}

ExitStatus convert(const Invocation& invocation, Diagnostics& diagnostics) {
  const std::optional<std::string> target = invocation.choice(to_option);
  if (!target) throw UsageError("convert needs --to");
  if (target == "r2rml") return convert_to_r2rml(invocation, diagnostics);
  if (invocation.operands.size() > 1)
    throw UsageError("too many arguments: --to " + *target + " translates one document");
  write_result(invocation, invocation.operands,
               translate_rules(invocation.operands.front(), *target, diagnostics));
  return ExitStatus::success;
}

}  // namespace

Command convert_command() {
  return {.name = "convert",
          .operands = "MAPPING...",
          .summary = "Translate rules between RIF's two syntaxes, or into R2RML",
          .description =
              "Between the syntaxes, annotations and comments are kept. Imports stay imports. For "
              "R2RML, the rules are run on a database's schema, "
              "and the executable rules are written.",
          .options = with_mapping_options({to_option, option::output}),
          .examples =
              "rifd2rme convert university.rif --to presentation\n"
              "rifd2rme convert my-rules.rifps --to xml -o my-rules.rif\n"
              "rifd2rme convert augmented --to r2rml --db shop.db -o shop.ttl",
          .run = convert};
}

}  // namespace rifd2rme
