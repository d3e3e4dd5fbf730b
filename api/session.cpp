#include "api/session.hpp"

#include "changes/diff/rdf_file.hpp"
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
          .max_facts = options_.limits.facts,
          .progress = options_.progress};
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

GraphDifference Session::diff(const std::vector<std::string>& other, std::size_t max_examples) {
  SessionOptions options = options_;
  if (source()) options.fallback_source = source()->value;
  options.fallback_base = base();
  Session rival(other, options, *diagnostics_);
  diagnostics_->stop_on_errors();
  if (!pipeline_->has_sources() && rival.source()) {
    options_.fallback_source = rival.source()->value;
    reload();
  }
  return diff(rival, max_examples);
}

GraphDifference Session::diff(Session& other, std::size_t max_examples) {
  const CancellationScope scope = cancellable();
  GraphDiff diff(options_.memory / 2);
  write({}, [&](std::string_view lines) { diff.add(0, lines); });
  pipeline_->take_database().reset();
  other.write({}, [&](std::string_view lines) { diff.add(1, lines); });
  return diff.finish(max_examples);
}

GraphDifference Session::diff_with_file(const std::string& path, std::size_t max_examples) {
  const CancellationScope scope = cancellable();
  diagnostics_->stop_on_errors();
  GraphDiff diff(options_.memory / 2);
  read_statements(path, base(), [&](std::string_view lines) { diff.add(1, lines); });
  write({}, [&](std::string_view lines) { diff.add(0, lines); });
  return diff.finish(max_examples);
}

}  // namespace rifd2rme
