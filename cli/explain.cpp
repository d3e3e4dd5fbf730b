// rifd2rme explain: why a triple is there, or why a rule gave nothing.
#include "cli/session_options.hpp"
#include "kb/support/encoding.hpp"
#include "mapper/explain/explanation_json.hpp"
#include "mapper/explain/summary.hpp"

namespace rifd2rme {
namespace {

constexpr Option triple_option{"triple", "'S P O'",
                               "A line of N-Triples or N-Quads, or Turtle with the mapping's "
                               "prefixes. Exit status 3 means that it is not there."};
constexpr Option why_not_option{"why-not", "RULE",
                                "A rule's name or FILE:LINE, or the name of a triples map."};
constexpr Option tree_format{"format", "text|json|dot",
                             "A tree as text (the default), as JSON, or for Graphviz."};

constexpr Option full_option{
    "full", "", "Give whole rows, the SQL, and every firing back to the schema facts."};

ExitStatus explain(const Invocation& invocation, Diagnostics& diagnostics) {
  const std::optional<std::string> triple = invocation.value(triple_option);
  if (triple.has_value() == invocation.has(why_not_option))
    throw UsageError("explain needs either --triple or --why-not");
  const std::string format = invocation.choice(tree_format).value_or(output_extension(invocation));
  Session session = open_session(invocation, diagnostics);
  const Explanation tree = triple ? session.explain_triple(decode_source("--triple", *triple))
                                  : session.explain_rule(invocation.value(why_not_option).value());
  std::string text;
  if (format == "json" || format == "dot") {
    text = format == "json" ? write_json(tree) : write_dot(tree);
  } else {
    text = triple && !invocation.has(full_option) ? write_tree(summary_of(tree), summary_width)
                                                  : write_tree(tree);
  }
  write_result(invocation, session.inputs(), text);
  return tree.kind == "missing triple" ? ExitStatus::answer_is_no : ExitStatus::success;
}

}  // namespace

Command explain_command() {
  return {
      .name = "explain",
      .operands = "MAPPING...",
      .summary = "Tell why a triple is there, or why a rule gave nothing",
      .description =
          "--triple prints the cells that were used, the rule with its line, and its template. "
          "--why-not prints the first condition that failed, and the nearest match.",
      .options = with_mapping_options({triple_option, full_option, why_not_option, tree_format,
                                       option::output, option::skolem, option::graph_per_pivot}),
      .examples =
          "rifd2rme explain university.rif --triple '<teacher/teacherNo=101> rdfs:label \"Lan\"'\n"
          "rifd2rme explain my-rules.rif --db shop.db --why-not labels",
      .run = explain};
}

}  // namespace rifd2rme
