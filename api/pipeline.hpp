// The paper's stages, from the names of a mapping to its plan.
#pragma once

#include "algebra/planner.hpp"
#include "algebra/readable_notation.hpp"
#include "api/session_options.hpp"
#include "database/files/file_catalog.hpp"

namespace rifd2rme {

/// Errors in rules go to the diagnostics, so the caller decides whether to go on after a stage.
class Pipeline {
 public:
  /// The rules parser. `names` are files and built-in rule bases.
  Pipeline(const std::vector<std::string>& names, SessionOptions options, Diagnostics& diagnostics);

  /// Runs `extract`, `reason`, `lower` and `unfold`, and throws `ErrorsReported` after any error.
  /// The plan's tables are then held, in a snapshot that sees them whole and as they were planned
  /// for.
  UnfoldedPlan prepare(std::size_t readers = 1, FiringLog* log = nullptr);

  /// The schema extractor: opens the database, and gives the a-priori knowledge base.
  std::vector<Fact> extract(std::size_t readers = 1);
  /// As `extract`, but with the facts about sizes, defaults, comments and checks even if no rule
  /// names one.
  std::vector<Fact> extract_all();
  /// The reasoner: gives the a-posteriori knowledge base.
  const Derivation& reason(std::vector<Fact> a_priori, FiringLog* log = nullptr);
  // A plan points into the pipeline, until the next `extract`.
  [[nodiscard]] RulePlan lower() const { return lower(*derivation_, *diagnostics_); }
  /// For a second plan of the same rules, whose warnings have been given.
  [[nodiscard]] RulePlan lower_again() const;
  [[nodiscard]] UnfoldedPlan unfold(RulePlan plan) const;
  /// Also makes the changes that the options ask for.
  [[nodiscard]] MappedPlan simplify_mapping(UnfoldedPlan plan) const;
  [[nodiscard]] SimplifiedPlan apply_data_rules(MappedPlan plan) const;
  /// Both of those.
  [[nodiscard]] SimplifiedPlan simplify(UnfoldedPlan plan) const {
    return apply_data_rules(simplify_mapping(std::move(plan)));
  }
  [[nodiscard]] ScanPlan optimise(SimplifiedPlan plan,
                                  DataFacts::Effort effort = DataFacts::Effort::all) const;

  [[nodiscard]] const Mapping& mapping() const { return mapping_; }
  [[nodiscard]] const std::string& base() const { return base_; }
  [[nodiscard]] ShortNames short_names() const { return {mapping_.prefixes, base_}; }
  /// The files that are read.
  [[nodiscard]] std::vector<std::string> inputs() const;
  /// Those, with the data files that the rules name. It runs the reasoner if it has to, and passes
  /// over errors.
  [[nodiscard]] std::vector<std::string> all_inputs() const;
  /// Whether the mapping has all the sources that it reads, as far as can be told before reasoning.
  [[nodiscard]] bool has_sources() const { return source_ || may_name_sources_; }
  [[nodiscard]] const std::optional<Default>& source() const { return source_; }

  Database& connect(std::size_t readers = 1);
  /// A connection with a new snapshot. Any thread may call this.
  [[nodiscard]] std::unique_ptr<Database> connect_again() const;
  /// No stage can follow this.
  std::unique_ptr<Database> take_database() { return std::move(database_); }
  [[nodiscard]] Database& database() const { return *database_; }
  [[nodiscard]] const Schema& schema() const { return schema_; }
  [[nodiscard]] Derivation& derivation() const { return *derivation_; }
  /// The share of the memory that is left for removing duplicates.
  [[nodiscard]] std::size_t memory_for_duplicates() const;

 private:
  [[nodiscard]] std::unique_ptr<Database> open(const std::optional<Default>& source,
                                               std::size_t readers) const;
  [[nodiscard]] bool names_declared_facts() const;
  void add_declared_facts(std::vector<Fact>& facts) const;
  /// Makes `database_` one that has all that the rules read.
  void attach_sources(const Derivation& derivation);
  void adopt(std::unique_ptr<Database> database);
  /// Throws a conflict if one has been altered since the schema was read.
  void hold_tables(const UnfoldedPlan& plan) const;
  [[nodiscard]] RulePlan lower(const Derivation& derivation, Diagnostics& diagnostics) const;

  SessionOptions options_;
  Diagnostics* diagnostics_;
  Mapping mapping_;
  std::optional<Default> source_;
  std::string base_;
  bool may_name_sources_;
  std::size_t readers_ = 1;
  std::shared_ptr<FileCatalog> files_;  ///< Set if the run reads files, or several databases.
  std::map<std::string, Schema> other_schemas_;  ///< Of the databases that --source names.
  std::unique_ptr<Database> database_;
  Schema schema_;
  std::unique_ptr<Views> views_;
  std::unique_ptr<Derivation> derivation_;
};

}  // namespace rifd2rme
