// The use cases of a session that find what has changed in its graph.
#include "api/session.hpp"
#include "changes/changesets/patch_folder.hpp"
#include "changes/comparison/comparison.hpp"
#include "changes/sync/sync.hpp"
#include "changes/tracking/tracking.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

void require_expressible(const UnfoldedPlan& plan, const Rewrites& rewrites,
                         const Destination& destination) {
  const ExecutableRule* rule = destination.format == PatchFormat::sparql && !rewrites.skolem
                                   ? rule_with_blank_nodes(plan)
                                   : nullptr;
  if (rule != nullptr)
    throw Error(rule->position,
                rule->rule->describe() + " makes blank nodes, which SPARQL Update cannot remove",
                "--skolem turns them into IRIs");
}

TrackedPlan tracked_plan_of(const Pipeline& pipeline, const UnfoldedPlan& plan) {
  if (!plan.program.rules.empty()) require_unfolded(pipeline.simplify(plan).fixpoint);
  return TrackedPlan::of(pipeline.lower_again(), plan);
}

/// Those that change a statement's terms, and that the plan's hash does not show.
std::string term_options(const SessionOptions& options) {
  std::vector<std::string> given;
  if (options.rewrites.skolem) given.emplace_back("--skolem");
  if (options.rewrites.graph_per_pivot) given.emplace_back("--graph-per-pivot");
  if (options.database.strict) given.emplace_back("--strict");
  return given.empty() ? "none of --skolem, --graph-per-pivot and --strict" : join(given, " ");
}

}  // namespace

void Session::compare(UnfoldedPlan plan) {
  compare_with_state(pipeline_->optimise(pipeline_->simplify(std::move(plan))),
                     pipeline_->database(), run_options(), *state_, *diagnostics_);
  // The snapshot ends before delivery, which may have to wait for its reader.
  pipeline_->take_database().reset();
}

void Session::delta(const std::string& state, const Destination& destination) {
  const CancellationScope scope = cancellable();
  Delivery delivery(destination);
  UnfoldedPlan plan = pipeline_->prepare(options_.threads);
  require_expressible(plan, options_.rewrites, destination);
  if (std::exchange(state_path_, state) != state || !state_)
    state_ = std::make_unique<StateFile>(state);
  delivery.check(*state_);
  compare(std::move(plan));
  delivery.deliver(*state_);
}

void Session::refresh_store(const std::string& path) try {
  const CancellationScope scope = cancellable();
  if (std::exchange(state_path_, path + ".state") != path + ".state" || !store_) {
    store_ = std::make_unique<StoreWriter>(path);
    state_ = std::make_unique<StateFile>(state_path_);
  }
  deliver(*state_, *store_, path);
  compare(pipeline_->prepare(options_.threads));
  deliver(*state_, *store_, path);
} catch (...) {
  // Closing the files undoes what was begun.
  state_.reset();
  store_.reset();
  pipeline_->take_database().reset();
  throw;
}

void Session::track() {
  const CancellationScope scope = cancellable();
  const UnfoldedPlan plan = pipeline_->prepare();
  Tracking tracking(pipeline_->database(), tracked_plan_of(*pipeline_, plan));
  if (tracking.is_installed() && !tracking.needs_upgrade()) {
    tracking.open();
    diagnostics_->warn({}, "this database is tracked already");
  } else {
    tracking.install(*diagnostics_);
  }
}

std::string Session::tracking_script() {
  const CancellationScope scope = cancellable();
  const UnfoldedPlan plan = pipeline_->prepare();
  return Tracking(pipeline_->database(), tracked_plan_of(*pipeline_, plan))
      .installation(*diagnostics_);
}

void Session::untrack() {
  const CancellationScope scope = cancellable();
  if (!Tracking(pipeline_->connect(), {}).remove())
    diagnostics_->warn({}, "this database is not tracked");
}

void Session::export_all(UnfoldedPlan plan, Tracking& tracking, const Destination& destination) {
  Delivery delivery(destination);
  if (!destination.folder.empty() &&
      !published_files(destination.folder, destination.format).empty())
    throw Error(destination.folder + " has changesets already",
                "a full export starts a folder; its consumers start empty");
  tracking.begin_export(term_options(options_));
  const ScanPlan scans = pipeline_->optimise(pipeline_->simplify(std::move(plan)));
  RunOptions options = run_options();
  options.threads = 1;
  delivery.write({tracking.series(), tracking.last_number() + 1}, [&](PatchWriter& writer) {
    export_rdf(
        scans, pipeline_->database(), options,
        [&](std::string_view lines) { writer.write(Change::addition, lines); }, *diagnostics_);
  });
  tracking.end_export();
}

bool Session::follow_changes(const TrackedChangesOptions& options, const Destination& destination) {
  const auto goes_on = [&] { return options.goes_on && options.goes_on(); };
  const UnfoldedPlan plan = pipeline_->prepare();
  Tracking tracking(pipeline_->database(), tracked_plan_of(*pipeline_, plan));
  require_expressible(plan, options_.rewrites, destination);
  const LoggedChanges changes(
      pipeline_->simplify(plan), pipeline_->database(),
      {options_.skip_errors, options.whole_states, pipeline_->memory_for_duplicates()});
  if (tracking.needs_upgrade()) {
    diagnostics_->warn(
        {},
        "an earlier release made these triggers, and they can make writes fail after a migration",
        "run rifd2rme track again to upgrade them; no change is lost");
  }
  tracking.open();
  if (options.starts_with_all) {
    export_all(plan, tracking, destination);
    if (!goes_on()) return true;
  }
  tracking.continue_with(term_options(options_));
  Delivery(destination).check(tracking);
  do {
    Delivery delivery(destination);
    if (!tracking.begin_round()) return false;
    tracking.consume(changes, *diagnostics_);
    delivery.deliver(tracking);
  } while (goes_on());
  return true;
}

void Session::tracked_changes(const TrackedChangesOptions& options,
                              const Destination& destination) {
  const CancellationScope scope = cancellable();
  for (TrackedChangesOptions rest = options; !follow_changes(rest, destination); reload())
    rest.starts_with_all = false;
}

}  // namespace rifd2rme
