// rifd2rme sync: applies published changesets to a store.
#include "changes/sync/sync.hpp"

#include "changes/sync/endpoint.hpp"
#include "cli/change_options.hpp"
#include "kb/iri.hpp"
#include "sparql/store/store.hpp"

namespace rifd2rme {
namespace {

constexpr Option endpoint{"endpoint", "URL", "A SPARQL 1.1 Update endpoint."};
constexpr Option sync_user{"user", "NAME",
                           "The endpoint's user. The password is in RIFD2RME_PASSWORD."};
constexpr Option sync_graph{"graph", "IRI", "The endpoint's graph for statements that name none."};
constexpr Option sync_batch{"batch", "N", "The most statements in a request (500)."};
constexpr Option sync_attempts{"attempts", "N",
                               "How often a request is tried, with growing pauses (6)."};
constexpr Option sync_state{"state", "FILE",
                            "Where the endpoint's place is remembered. Else in FOLDER."};
constexpr Option sync_from{"from", "N", "The changeset that a new target starts with (1)."};

std::unique_ptr<SyncTarget> chosen_target(const Invocation& invocation) {
  if (const std::optional<std::string> store = invocation.value(option::store))
    return std::make_unique<StoreWriter>(*store);
  const std::string graph = invocation.value(sync_graph).value_or("");
  if (invocation.has(sync_graph) && !is_absolute_iri(graph))
    throw UsageError("--graph takes an absolute IRI, not " + quote(graph));
  return std::make_unique<EndpointWriter>(
      EndpointOptions{invocation.value(endpoint).value(), invocation.value(sync_user).value_or(""),
                      environment_variable("RIFD2RME_PASSWORD"),
                      invocation.count(sync_attempts).value_or(6)},
      graph, invocation.count(sync_batch).value_or(500), invocation.value(sync_state).value_or(""),
      invocation.operands.front());
}

ExitStatus sync_folder(const Invocation& invocation, Diagnostics& diagnostics) {
  if (invocation.has(option::store) == invocation.has(endpoint))
    throw UsageError("sync needs either --store or --endpoint");
  for (const Option& option : {sync_user, sync_graph, sync_batch, sync_attempts, sync_state}) {
    if (invocation.has(option) && !invocation.has(endpoint))
      throw UsageError("--" + std::string(option.name) + " is for --endpoint");
  }
  const std::string& folder = invocation.operands.front();
  const std::uint64_t first = invocation.count(sync_from).value_or(1);
  Rounds rounds(invocation, diagnostics);
  // No target is made for a folder that cannot be read.
  published_files(folder, PatchFormat::rdf_patch);
  const std::unique_ptr<SyncTarget> target = chosen_target(invocation);
  do {
    synchronise(folder, *target, first);
  } while (rounds.again());
  return ExitStatus::success;
}

}  // namespace

Command sync_command() {
  return {.name = "sync",
          .operands = "FOLDER",
          .max_operands = 1,
          .summary = "Apply published changesets to a store or an endpoint",
          .description = "It applies them in order, remembers its place, and refuses a gap.",
          .options = {option::store, endpoint, sync_user, sync_graph, sync_batch, sync_attempts,
                      sync_state, sync_from, option::every, option::quiet},
          .examples =
              "rifd2rme sync changes --store shop.store\n"
              "rifd2rme sync changes --endpoint http://localhost:8890/sparql-auth --user dba "
              "--graph urn:shop",
          .run = sync_folder};
}

}  // namespace rifd2rme
