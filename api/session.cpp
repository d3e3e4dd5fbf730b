#include "api/session.hpp"

#include "kb/rdf/document_writer.hpp"

namespace rifd2rme {
Session::Session(std::vector<std::string> names, SessionOptions options, Diagnostics& diagnostics)
    : names_(std::move(names)), options_(std::move(options)), diagnostics_(&diagnostics) {
  reload();
}

CancellationScope Session::cancellable() const { return CancellationScope(options_.cancellation); }

void Session::reload() {
  const CancellationScope scope = cancellable();
  pipeline_ = std::make_unique<Pipeline>(names_, options_, *diagnostics_);
}

RunOptions Session::run_options() const {
  return {.prefixes = mapping().prefixes,
          .skip_errors = options_.skip_errors,
          .memory = pipeline_->memory_for_duplicates(),
          .threads = options_.threads,
          .max_facts = options_.limits.facts};
}

std::uint64_t Session::write(const ExportOptions& options, const Sink& sink) {
  const CancellationScope scope = cancellable();
  UnfoldedPlan unfolded = pipeline_->prepare(options_.threads);
  if (unfolded.constructs.empty() && unfolded.program.rules.empty())
    diagnostics_->warn({}, "the rules derive no executable rule", "rifd2rme check may tell why");
  const ScanPlan plan = pipeline_->optimise(pipeline_->simplify(std::move(unfolded)));
  RunOptions run = run_options();
  run.format = options.format;
  run.provenance = options.provenance;
  if (options.watch) run.progress = options.watch();
  if (!is_converted(options.format))
    return export_rdf(plan, pipeline_->database(), run, sink, *diagnostics_);

  run.format = has_graphs(options.format) ? Format::n_quads : Format::n_triples;
  DocumentWriter document(options.format, sink);
  const std::uint64_t count = export_rdf(
      plan, pipeline_->database(), run, [&](std::string_view lines) { document.write(lines); },
      *diagnostics_);
  document.finish();
  return count;
}

std::unique_ptr<LiveGraph> Session::live_graph(bool is_for_many) {
  const CancellationScope scope = cancellable();
  return std::make_unique<LiveGraph>(*pipeline_, pipeline_->simplify_mapping(pipeline_->prepare()),
                                     options_, is_for_many);
}

}  // namespace rifd2rme
