// A mapping with its database, and everything that can be done with them. The commands, the server,
// the studio and the installed library are its clients.
//
// Each use case opens the database anew, and so sees its present schema and rows. Sessions share
// nothing, so threads may each have their own.
#pragma once

#include "api/pipeline.hpp"
#include "api/queries.hpp"
#include "changes/changesets/delivery.hpp"
#include "changes/comparison/state_file.hpp"
#include "changes/diff/graph_diff.hpp"
#include "engine/explanation/explanation.hpp"
#include "engine/reasoner/firing_log.hpp"
#include "mapper/coverage/coverage.hpp"
#include "mapper/explain/table_rows.hpp"
#include "mapper/export/export.hpp"
#include "mapper/export/preview.hpp"
#include "sparql/store/store.hpp"

namespace rifd2rme {

class Explainer;
class Tracking;

/// The stages that `Session::show` can print.
enum class Stage : std::uint8_t {
  facts,
  firings,
  derived,
  rules,
  readable_rules,
  plan,
  sql,
  coverage
};

/// `notation` is "paper" or "readable".
Stage stage_named(const std::string& name, const std::string& notation);

struct ExportOptions {
  Format format = Format::n_quads;
  Sink provenance;  ///< If set, it gets N-Triples that say which rules made each statement.
  /// If set, it is called before the first row is read, and what it gives is kept up to date.
  std::function<Progress*()> watch;
};

struct TrackedChangesOptions {
  bool starts_with_all = false;  ///< The first changeset adds the whole graph.
  bool whole_states = false;
  /// If set, it is called after each round, and tells whether there is to be another.
  std::function<bool()> goes_on;
};

/// Told of each stage of `Session::inspect` as it is reached, so that an error leaves those before
/// it.
struct Inspection {
  std::function<void(const Schema&, const std::vector<Fact>& a_priori)> on_facts;
  FiringLog log;  ///< Its `on_cycle` may be set.
  std::function<void(const Derivation&, const std::vector<Fact>& derived)> on_rules;
  std::function<void(const ReadableRules&)> on_readable_rules;
  std::function<void(const Preview&)> on_preview;
  std::function<void(const ScanPlan&, const Dialect&)> on_sql;
};

/// Errors in the mapping go to the diagnostics. A use case that they stop throws `ErrorsReported`.
class Session {
 public:
  /// Reads the mapping. `names` are files and built-in rule bases.
  Session(std::vector<std::string> names, SessionOptions options, Diagnostics& diagnostics);

  /// Reads the mapping's files again.
  void reload();
  [[nodiscard]] const Mapping& mapping() const { return pipeline_->mapping(); }
  [[nodiscard]] const std::string& base() const { return pipeline_->base(); }
  [[nodiscard]] const std::optional<Default>& source() const { return pipeline_->source(); }
  [[nodiscard]] ShortNames short_names() const { return pipeline_->short_names(); }
  /// The files that are read.
  [[nodiscard]] std::vector<std::string> inputs() const { return pipeline_->all_inputs(); }

  // The mapping. These are in inspection.cpp.

  /// Reports every error and warning that needs no row.
  void check();
  void show(Stage stage, const Sink& write);
  std::vector<Coverage> coverage();
  /// It lasts until the next use case.
  const Schema& schema();
  FirstRows first_rows(const std::string& table, std::uint64_t rows);
  /// The statements of the first rows of each table.
  Preview preview(std::uint64_t rows);
  void inspect(Inspection& inspection, std::uint64_t preview_rows);
  /// `statement` is `S P O` or `S P O G`. The result is of the kind "triple" if it is there.
  Explanation explain_triple(const Source& statement);
  /// `rule` is a rule's name, its whole id or its `FILE:LINE`, or the name of a triples map.
  Explanation explain_rule(const std::string& rule);
  /// YARRRML and .obda are translated term for term, and need no database.
  std::string to_r2rml();
  /// A selection file for all tables. It names `source` as its database, unless that is empty.
  std::string draft_selection(const std::string& source);

  // The graph.

  /// Writes each statement once, and gives their number. Several threads may call `sink` at once.
  std::uint64_t write(const ExportOptions& options, const Sink& sink);
  /// Answers one SPARQL query on the database. It may use the mapping's prefixes.
  void query(const Source& text, const QueryOptions& options);
  /// It lasts until the next use case.
  std::unique_ptr<LiveGraph> live_graph(bool is_for_many = true);

  GraphDifference diff(Session& other, std::size_t max_examples);
  /// The other mapping has this one's options, and its database and base unless it names its own.
  GraphDifference diff(const std::vector<std::string>& other, std::size_t max_examples);
  GraphDifference diff_with_file(const std::string& path, std::size_t max_examples);

  // Its changes. These are in changes.cpp.

  /// Writes what has changed since the state in this file, by comparison. The file stays open.
  void delta(const std::string& state, const Destination& destination);
  /// Makes the store equal to the graph. Its state is a file beside it. After a failure it is as it
  /// was.
  void refresh_store(const std::string& path);
  /// Installs or upgrades the triggers.
  void track();
  /// What `track` would run, as a file for the database's client.
  std::string tracking_script();
  void untrack();
  /// Writes what the triggers have logged. It follows a change of the schema between rounds.
  void tracked_changes(const TrackedChangesOptions& options, const Destination& destination);

 private:
  /// Ties the calling thread to the session's cancellation.
  [[nodiscard]] CancellationScope cancellable() const;
  [[nodiscard]] RunOptions run_options() const;
  Explanation explain(const std::function<Explanation(const Explainer&)>& ask);
  void compare(UnfoldedPlan plan);
  /// False if it stopped because the schema changed, so that the mapping must be derived again.
  bool follow_changes(const TrackedChangesOptions& options, const Destination& destination);
  void export_all(UnfoldedPlan plan, Tracking& tracking, const Destination& destination);

  std::vector<std::string> names_;
  SessionOptions options_;
  Diagnostics* diagnostics_;
  std::unique_ptr<Pipeline> pipeline_;
  std::unique_ptr<StateFile> state_;
  std::string state_path_;
  std::unique_ptr<StoreWriter> store_;
};

}  // namespace rifd2rme
