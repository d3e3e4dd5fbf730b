// rifd2rme serve: a SPARQL endpoint and Linked Data pages, over the live database or a store.
#include <fmt/core.h>

#include <algorithm>

#include "cli/query_options.hpp"
#include "cli/signals.hpp"
#include "database/open.hpp"
#include "kb/iri.hpp"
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

constexpr Option allowed_origin{
    "cors", "ORIGIN",
    "An origin whose pages may query, such as https://example.com, or * for all. Repeatable.", '\0',
    true};
constexpr Option client_timeout{"client-timeout", "DURATION",
                                "How long a slow client may keep the server waiting (30s)."};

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
  for (std::string origin : invocation.values(allowed_origin)) {
    if (origin.ends_with('/')) origin.pop_back();
    const std::size_t host = origin.find("://");
    if (origin != "*" &&
        (host == std::string::npos || origin.find_first_of("/?#*", host + 3) != std::string::npos ||
         !is_absolute_iri(origin)))
      throw UsageError("--cors takes an origin such as https://example.com, or *, not " +
                       quote(origin));
    options.allowed_origins.push_back(ascii_lower(origin));
  }
  options.patience = invocation.duration(client_timeout).value_or(options.patience);
  return options;
}

std::chrono::duration<double> chosen_pause(const Invocation& invocation, const Mapping& mapping) {
  if (const auto given = invocation.duration(refresh_pause)) return *given;
  const Default own = mapping.refresh.value_or(Default{"1m", {}});
  if (const auto pause = parse_pause(own.value)) return *pause;
  throw Error(own.position, "refresh takes a duration such as 30s or 5m, not " + quote(own.value));
}

/// A mapping as its files and its schema are now.
struct LoadedMapping {
  Diagnostics diagnostics;
  std::optional<Session> session;
  std::unique_ptr<LiveGraph> graph;
};

/// It reports what goes wrong.
Publication publish_live(const Invocation& invocation) {
  const auto own = std::make_shared<LoadedMapping>();
  const bool is_loaded = own->diagnostics.collect([&] {
    own->graph = own->session.emplace(open_session(invocation, own->diagnostics)).live_graph();
  });
  report(own->diagnostics, invocation);
  if (!is_loaded) throw ErrorsReported();
  Publication publication = publication_of(*own->graph, own->session->base());
  publication.owner = own;
  publication.source = own->graph->source();
  // A change of the data is for each query to find. A script is data that is loaded once.
  for (const Source& source : own->session->mapping().sources)
    publication.files.push_back(source->name());
  if (const std::optional<Default>& database = own->session->source();
      database && is_script(database->value))
    publication.files.push_back(database->value);
  return publication;
}

/// `session` is that of the mapping that fills it, if there is one.
Publication publish_store(const std::string& path, Session* session, const Invocation& invocation) {
  Publication publication =
      session != nullptr
          ? publication_of(*session->live_graph(), session->base())
          : publication_of_store(path, chosen_base(invocation).value_or(std::string(default_base)));
  publication.source = store_source(path);
  return publication;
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
  service.rules = {invocation.has(option::strict), session_options(invocation).skip_errors,
                   invocation.has(option::union_default_graph)};
  HttpServer server(chosen_address(invocation));
  std::optional<Session> session;
  if (refreshes) session.emplace(open_session(invocation, diagnostics));
  service.publisher = std::make_shared<Publisher>([&] {
    return store ? publish_store(*store, session ? &*session : nullptr, invocation)
                 : publish_live(invocation);
  });
  const auto pause =
      refreshes ? chosen_pause(invocation, session->mapping()) : std::chrono::hours(1);
  if (refreshes) session->refresh_store(*store);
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
          {option::store, listen_port, listen_host, allowed_host, allowed_origin, refresh_pause,
           option::union_default_graph, option::timeout, client_timeout, option::query_memory,
           max_query_size, max_queries, max_connections, option::skolem, option::graph_per_pivot,
           option::on_error, option::threads, option::memory}),
      .examples =
          "rifd2rme serve direct --db shop.db\n"
          "rifd2rme serve towns.xml --store towns.store --every 10m --port 8000",
      .run = serve};
}

}  // namespace rifd2rme
