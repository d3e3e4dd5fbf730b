// rifd2rme diff: compares the graph of a mapping with another.
#include <nlohmann/json.hpp>

#include "api/reports.hpp"
#include "cli/session_options.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr Option against_option{
    "against", "MAPPING", "The mapping to compare with. Repeatable: several combine.", '\0', true};
constexpr Option expect_option{"expect", "FILE",
                               "The graph to compare with: N-Triples, N-Quads, Turtle, TriG or "
                               "RDF/XML, which may be compressed."};
constexpr Option examples_option{"examples", "N",
                                 "How many statements to show of each predicate and side (3)."};
constexpr Option difference_format{"format", "text|json",
                                   "Else by the extension of -o, else text."};

ExitStatus diff(const Invocation& invocation, Diagnostics& diagnostics) {
  const std::optional<std::string> expected = invocation.value(expect_option);
  if (expected.has_value() == invocation.has(against_option))
    throw UsageError("diff needs either --against or --expect");
  const std::vector<std::string> other =
      expected ? std::vector{*expected} : invocation.values(against_option);
  const std::uint64_t examples = invocation.count(examples_option).value_or(3);
  const bool as_json =
      invocation.choice(difference_format).value_or(output_extension(invocation)) == "json";
  Session session = open_session(invocation, diagnostics);
  const GraphDifference difference =
      expected ? session.diff_with_file(*expected, examples) : session.diff(other, examples);
  std::vector<std::string> inputs = session.inputs();
  inputs.insert(inputs.end(), other.begin(), other.end());
  write_result(
      invocation, inputs,
      as_json ? json_text(json_of(difference), 2) + '\n'
              : write_difference(difference, {join(invocation.operands, " "), join(other, " ")},
                                 session.short_names()));
  return difference.empty() ? ExitStatus::success : ExitStatus::answer_is_no;
}

}  // namespace

Command diff_command() {
  return {.name = "diff",
          .operands = "MAPPING...",
          .summary = "Compare the graph with that of another mapping, or with a file",
          .description =
              "Counts the differences by predicate, with examples. Blank nodes are compared by "
              "isomorphism. Exit status 3 means that the graphs differ.",
          .options = with_mapping_options(
              {against_option, expect_option, examples_option, difference_format, option::output,
               option::on_error, option::skolem, option::graph_per_pivot, option::schema_only,
               option::threads, option::memory, option::snapshot}),
          .examples =
              "rifd2rme diff augmented --against direct --db shop.db\n"
              "rifd2rme diff my-rules.rif --db test.sql --expect expected.ttl",
          .run = diff};
}

}  // namespace rifd2rme
