// rifd2rme init: writes an editable copy of a built-in rule base.
#include <filesystem>

#include "cli/session_options.hpp"
#include "database/open.hpp"
#include "engine/syntax/xml_tree.hpp"
#include "engine/syntax/xml_writer.hpp"
#include "kb/support/output_file.hpp"
#include "kb/support/passwords.hpp"

namespace rifd2rme {
namespace {

constexpr Option from_option{
    "from", "NAME",
    "The rule base to copy: augmented (the default), direct, r2rml, rdfs, owl, shacl, selection, "
    "entailment/rdfs or entailment/owl-rl."};

std::string drafted_selection(const Invocation& invocation, Diagnostics& diagnostics) {
  namespace fs = std::filesystem;
  if (invocation.value(from_option) != "selection")
    throw UsageError("--db is for --from selection");
  Session session({}, session_options(invocation), diagnostics);
  std::string source = invocation.value(option::db).value();
  if (!is_server_source(source)) {
    source =
        fs::proximate(source, fs::absolute(invocation.operands.front()).parent_path()).string();
  } else if (hide_passwords(source) != source) {
    diagnostics.warn({}, "the source has a password, so the file does not name it",
                     "give --db when you run the file");
    source.clear();
  }
  return session.draft_selection(source);
}

ExitStatus init(const Invocation& invocation, Diagnostics& diagnostics) {
  const std::string& path = invocation.operands.front();
  const Source rules = built_in_rules(invocation.value(from_option).value_or("augmented"));
  if (std::error_code unknown; std::filesystem::is_regular_file(path, unknown)) {
    throw Error(path + " exists already",
                "init never overwrites a file; choose another name or remove it");
  }
  OutputFile output(path);
  if (invocation.has(option::db)) {
    output.write(drafted_selection(invocation, diagnostics));
  } else {
    output.write(looks_like_xml(rules->text())
                     ? rules->text()
                     : syntax::write_xml(read_document(rules, diagnostics)));
  }
  output.commit();
  return ExitStatus::success;
}

}  // namespace

Command init_command() {
  return {.name = "init",
          .operands = "FILE",
          .max_operands = 1,
          .summary = "Write an editable copy of a built-in rule base, as RIF XML",
          .description =
              "FILE must not exist. For the presentation syntax, use convert. With --from "
              "selection and --db, it drafts a selection file from the schema.",
          .options = {from_option, option::db, option::db_schema, option::include, option::exclude,
                      option::base},
          .examples =
              "rifd2rme init my-rules.rif\n"
              "rifd2rme init my-rules.rif --from direct\n"
              "rifd2rme init shop.xml --from selection --db shop.db\n"
              "rifd2rme run my-rules.rif --db shop.db",
          .run = init};
}

}  // namespace rifd2rme
