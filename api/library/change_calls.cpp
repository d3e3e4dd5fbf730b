// The installed session's calls that find what has changed in its graph.
#include "api/library/state.hpp"
#include "api/outputs.hpp"
#include "changes/sync/endpoint.hpp"
#include "changes/sync/sync.hpp"
#include "kb/iri.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::api {
namespace {

Destination destination_of(const ChangesOutput& output, const std::vector<std::string>& inputs,
                           bool only_adds) {
  if (output.file.empty() == output.folder.empty())
    throw UsageError("a changeset goes either to a file or to a folder");
  require_no_input(output.file, inputs);
  Destination destination{
      output.file, output.folder,
      patch_format_for(output.format.empty() ? std::nullopt : std::optional(output.format),
                       output.file)};
  require_fitting_format(destination, only_adds);
  return destination;
}

std::unique_ptr<SyncTarget> target_of(const SyncOptions& options, const std::string& folder) {
  if (options.store.empty() == options.endpoint.empty())
    throw UsageError("sync needs either a store or an endpoint");
  if (options.batch == 0 || options.attempts == 0 || options.first == 0)
    throw UsageError("the batch, the attempts and the first changeset of sync count from 1");
  if (!options.graph.empty() && !is_absolute_iri(options.graph))
    throw UsageError("the graph " + quote(options.graph) + " is not a valid absolute IRI");
  // No target is made for a folder that cannot be read.
  published_files(folder, PatchFormat::rdf_patch);
  if (!options.store.empty()) return std::make_unique<StoreWriter>(options.store);
  return std::make_unique<EndpointWriter>(
      EndpointOptions{options.endpoint, options.user, options.password, options.attempts},
      options.graph, options.batch, options.state, folder);
}

}  // namespace

void Session::delta(const std::string& state, const ChangesOutput& output) {
  state_->use_session([&](rifd2rme::Session& session) {
    std::vector<std::string> inputs = session.inputs();
    inputs.push_back(state);
    session.delta(state, destination_of(output, inputs, false));
  });
}

void Session::track() { state_->use_session(&rifd2rme::Session::track); }

std::string Session::tracking_script() {
  return state_->with_session([](rifd2rme::Session& session) { return session.tracking_script(); });
}

void Session::untrack() { state_->use_session(&rifd2rme::Session::untrack); }

void Session::changes(const ChangesOutput& output, bool all, bool whole_states) {
  state_->use_session([&](rifd2rme::Session& session) {
    session.tracked_changes({all, whole_states}, destination_of(output, session.inputs(), all));
  });
}

void Session::refresh_store(const std::string& path) {
  state_->use_session([&](rifd2rme::Session& session) { session.refresh_store(path); });
}

void Session::sync(const std::string& folder, const SyncOptions& options) {
  state_->run([&](Diagnostics& /*diagnostics*/) {
    synchronise(folder, *target_of(options, folder), options.first);
  });
}

}  // namespace rifd2rme::api
