// rifd2rme serve: a SPARQL endpoint and Linked Data pages, over the live database or a store.
#include <fmt/core.h>

#include <algorithm>

#include "cli/query_options.hpp"
#include "cli/signals.hpp"
#include "kb/support/text.hpp"
#include "mapper/lowering/direct_iris.hpp"
#include "sparql/store/store.hpp"
#include "sparql/store/store_source.hpp"
#include "web/endpoint/sparql_service.hpp"

namespace rifd2rme {
namespace {

constexpr Option listen_port{"port", "N", "The port (8080). With 0, any that is free."};
constexpr Option listen_host{"host", "ADDRESS",
                             "The address to listen on (127.0.0.1). 0.0.0.0 is every one."};
constexpr Option allowed_host{
    "allow-host", "NAME", "A name under which a proxy reaches a server on loopback. Repeatable.",
    '\0', true};
constexpr Option refresh_pause{
    "every", "DURATION",
    "The pause between refreshes of the store. Else a selection file's own, else 1m."};
constexpr Option max_query_size{"max-query-size", "SIZE", "The longest query (256K)."};
constexpr Option max_queries{"max-queries", "N", "How many queries run at once (8). Others wait."};
constexpr Option max_connections{"max-connections", "N",
                                 "How many connections are served at once (128). Others wait."};

/// A failure is reported, and the store stays as it was.
void try_to_refresh(Session& session, const std::string& store, const Invocation& invocation,
                    Diagnostics& diagnostics) {
  const bool is_refreshed = diagnostics.collect([&] {
    session.reload();
    session.refresh_store(store);
  });
  if (!is_refreshed) diagnostics.warn({}, "the store is not refreshed, and is served as it was");
  if (!is_refreshed) report(diagnostics, invocation);
  diagnostics = {};
}

ListenOptions chosen_address(const Invocation& invocation) {
  constexpr std::uint64_t max_threads = 4096;
  ListenOptions options{invocation.value(listen_host).value_or("127.0.0.1"),
                        invocation.port(listen_port).value_or(8080),
                        std::min(max_threads, invocation.count(max_connections).value_or(128))};
  for (const std::string& name : invocation.values(allowed_host))
    options.other_names.push_back(host_name_of(name));
  return options;
}

std::chrono::duration<double> chosen_pause(const Invocation& invocation, const Mapping& mapping) {
  if (const auto given = invocation.duration(refresh_pause)) return *given;
  const Default own = mapping.refresh.value_or(Default{"1m", {}});
  if (const auto pause = parse_pause(own.value)) return *pause;
  throw Error(own.position, "refresh takes a duration such as 30s or 5m, not " + quote(own.value));
}

std::vector<std::string> origins_of(const std::string& base, std::span<const IndexedRule> rules) {
  std::set<std::string> origins{origin_of(base)};
  for (const IndexedRule& rule : rules) {
    const TermShape& subject = rule.shapes[Statement::subject];
    if (subject.form() && subject.form()->shape.is_iri())
      origins.insert(origin_of(subject.form()->texts[0]));
  }
  origins.erase("");
  return {origins.begin(), origins.end()};
}

ExitStatus serve(const Invocation& invocation, Diagnostics& diagnostics) {
  const std::optional<std::string> store = invocation.value(option::store);
  const bool refreshes = store && !invocation.operands.empty();
  if (!store && invocation.operands.empty())
    throw UsageError("serve needs a MAPPING, --store, or both");
  if (invocation.has(refresh_pause) && !refreshes)
    throw UsageError("--every is for a MAPPING with --store");
  ServiceOptions service{
      .limits = chosen_limits(invocation, {std::chrono::seconds(30), std::size_t{256} << 20U}),
      .query_size =
          std::min<std::uint64_t>(INT32_MAX, invocation.size(max_query_size).value_or(256U << 10U)),
      .queries_at_once =
          std::min<std::uint64_t>(INT16_MAX, invocation.count(max_queries).value_or(8))};
  std::optional<Session> session;
  std::unique_ptr<LiveGraph> graph;
  HttpServer server(chosen_address(invocation));
  if (!invocation.operands.empty())
    graph = session.emplace(open_session(invocation, diagnostics)).live_graph();
  if (graph) service.source = graph->source(false, warning_printer(invocation));
  if (store) service.source = store_source(*store);
  const std::span<const IndexedRule> rules =
      graph ? graph->rules().all() : std::span<const IndexedRule>();
  service.base =
      graph ? session->base() : chosen_base(invocation).value_or(std::string(default_base));
  service.prefixes = graph ? graph->prefixes() : usual_query_prefixes();
  service.examples = example_queries(rules, service.prefixes);
  service.origins = origins_of(service.base, rules);

  const auto pause =
      refreshes ? chosen_pause(invocation, session->mapping()) : std::chrono::hours(1);
  if (refreshes) session->refresh_store(*store);
  if (store) open_store(*store, false);
  report(diagnostics, invocation);
  service.cancellation = &signal_cancellation();
  add_sparql_service(server, std::move(service));
  let_rounds_finish();
  server.start();
  write_result(invocation, {}, fmt::format("listening on {}\n", server.url()));
  while (pause_unless_cancelled(pause)) {
    if (refreshes) try_to_refresh(*session, *store, invocation, diagnostics);
  }
  return ExitStatus::success;
}

}  // namespace

Command serve_command() {
  return {
      .name = "serve",
      .operands = "[MAPPING...]",
      .min_operands = 0,
      .summary = "Serve SPARQL at /sparql, a query page, and a page for each resource",
      .description =
          "With a mapping alone, queries run on the live database. With --store alone, they run on "
          "the store. "
          "With both, the store is refreshed by deltas. It is read-only, and runs until it is "
          "interrupted.",
      .options = with_mapping_options(
          {option::store, listen_port, listen_host, allowed_host, refresh_pause, option::timeout,
           option::query_memory, max_query_size, max_queries, max_connections, option::skolem,
           option::graph_per_pivot, option::on_error, option::threads, option::memory}),
      .examples =
          "rifd2rme serve direct --db shop.db\n"
          "rifd2rme serve towns.xml --store towns.store --every 10m --port 8000",
      .run = serve};
}

}  // namespace rifd2rme
