// rifd2rme query: answers a SPARQL query on the live database or on a store.
#include <fmt/core.h>

#include <algorithm>

#include "cli/query_options.hpp"
#include "kb/iri.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/output_file.hpp"
#include "mapper/lowering/direct_iris.hpp"
#include "sparql/results/result_formats.hpp"

namespace rifd2rme {
namespace {

constexpr Option query_text{"sparql", "TEXT", "The query."};
constexpr Option query_file{"file", "FILE",
                            "The file that holds the query, or - for standard input."};
constexpr Option result_format{
    "format", "json|xml|csv|tsv|table|ttl|nt|rdf|jsonld",
    "Else by the extension of -o, else table, or nt for CONSTRUCT and DESCRIBE."};
constexpr Option show_sql{"show-sql", "",
                          "Print each SQL query and its parameters to standard error."};

const sparql::ResultFormat& chosen_result_format(const Invocation& invocation,
                                                 const sparql::Query& query) {
  const std::map<std::string, std::string> aliases{{"srj", "json"}, {"srx", "xml"}};
  const std::span<const sparql::ResultFormat> formats = sparql::result_formats();
  std::string name = invocation.choice(result_format).value_or(output_extension(invocation));
  if (aliases.contains(name)) name = aliases.at(name);
  auto found = std::ranges::find(formats, name, &sparql::ResultFormat::name);
  if (found == formats.end())
    found = std::ranges::find(formats, query.makes_a_graph() ? "nt" : "table",
                              &sparql::ResultFormat::name);
  if (found->is_for_graphs && !query.makes_a_graph())
    throw UsageError(fmt::format("the format {} is for CONSTRUCT and DESCRIBE", name));
  return *found;
}

void print_sql(const Query& select) {
  print_to_standard_error(fmt::format("{};{}\n", select.sql, describe(select.parameters)));
}

ExitStatus answer_query(const Invocation& invocation, Diagnostics& diagnostics) {
  if (invocation.has(query_text) == invocation.has(query_file))
    throw UsageError("query needs either --sparql or --file");
  const std::optional<std::string> store = invocation.value(option::store);
  if (store.has_value() != invocation.operands.empty())
    throw UsageError("query needs either a MAPPING or --store",
                     "serve and sync can fill a store from a mapping");
  const sparql::QueryLimits limits = chosen_limits(invocation, {});
  const std::optional<std::string> path = invocation.value(query_file);
  const Source text = path ? read_source(path == "-" ? "/dev/stdin" : *path)
                           : decode_source("--sparql", invocation.value(query_text).value());

  std::optional<Session> session;
  if (!store) session.emplace(open_session(invocation, diagnostics));
  std::optional<OutputFile> output;
  std::unique_ptr<sparql::ResultWriter> writer;
  const auto open_output = [&](const sparql::Query& query) -> sparql::RowSink {
    const sparql::ResultFormat& format = chosen_result_format(invocation, query);
    std::vector<std::string> inputs = session ? session->inputs() : std::vector{store.value()};
    if (path) inputs.push_back(*path);
    writer = format.open(query, [&file = output.emplace(output_path(invocation, inputs))](
                                    std::string_view block) { file.write(block); });
    return [&writer](sparql::Row row) { writer->add(row); };
  };
  const QueryOptions options{limits, invocation.has(option::union_default_graph),
                             invocation.has(show_sql) ? print_sql : nullptr, open_output,
                             [&writer] { writer->finish(); }};
  if (session) {
    session->query(text, options);
  } else {
    query_store(store.value(), text, chosen_base(invocation).value_or(std::string(default_base)),
                invocation.has(option::strict), options, diagnostics);
  }
  output.value().commit();
  return ExitStatus::success;
}

}  // namespace

Command query_command() {
  return {.name = "query",
          .operands = "[MAPPING...]",
          .min_operands = 0,
          .summary = "Answer a SPARQL query on the live database or on a store",
          .description =
              "With a mapping, the query becomes SQL, and nothing is exported. It may use the "
              "mapping's "
              "prefixes, and rdf:, rdfs: and xsd:, without declaring them.",
          .options = with_mapping_options({query_text, query_file, option::store, result_format,
                                           option::output, option::timeout, option::query_memory,
                                           option::union_default_graph, show_sql, option::skolem,
                                           option::graph_per_pivot, option::on_error}),
          .examples =
              "rifd2rme query direct --db shop.db --sparql 'DESCRIBE <customer/id=7>'\n"
              "rifd2rme query --store shop.store --file report.rq --format csv",
          .run = answer_query};
}

}  // namespace rifd2rme
