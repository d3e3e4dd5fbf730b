// The paper's stages, from the names of a mapping to its plan.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mapper/planner/direct_iris.hpp"
#include "mapper/planner/planner.hpp"
#include "mapper/planner/rewrites.hpp"

namespace rifd2rme {

struct PipelineOptions {
  std::optional<std::string> source;  ///< The database. Else the mapping's own.
  std::optional<std::string> base;    ///< Else the mapping's own, else `default_base`.
  DatabaseOptions database;
  ImportFiles imports;
  Drafts drafts;
  ReasonerLimits limits;
  Rewrites rewrites;
  std::size_t memory = std::size_t{96} << 20U;
  Shard shard;
  Printer print;  ///< If set, it gets the text of act:print.
};

/// Errors in rules go to the diagnostics, so the caller decides whether to go on after a stage.
class Pipeline {
 public:
  /// The rules parser. `names` are files and built-in rule bases.
  Pipeline(const std::vector<std::string>& names, PipelineOptions options,
           Diagnostics& diagnostics);

  /// Runs `extract`, `reason` and `plan`, and throws `ErrorsReported` after any error. The
  /// plan's tables are then held, in a snapshot that sees them whole and as they were planned for.
  Plan prepare(std::size_t readers = 1, FiringLog* log = nullptr);

  /// The schema extractor: opens the database, and gives the a-priori knowledge base.
  std::vector<Fact> extract(std::size_t readers = 1);
  /// The reasoner: gives the a-posteriori knowledge base.
  const Derivation& reason(std::vector<Fact> a_priori, FiringLog* log = nullptr);
  /// The planner, without its passes. The plan points into the pipeline.
  [[nodiscard]] Plan plan() const;
  void rewrite(Plan& plan) const;
  void optimise(Plan& plan) const;

  [[nodiscard]] const Mapping& mapping() const { return mapping_; }
  [[nodiscard]] const PipelineOptions& options() const { return options_; }
  [[nodiscard]] const std::string& base() const { return base_; }
  /// The files that are read.
  [[nodiscard]] std::vector<std::string> inputs() const;
  [[nodiscard]] const std::optional<Default>& source() const { return source_; }
  void set_source(std::string source) { source_ = Default{std::move(source), {}}; }

  Database& connect(std::size_t readers = 1);
  /// A connection with a new snapshot. Any thread may call this.
  [[nodiscard]] std::unique_ptr<Database> connect_again() const { return open(1); }
  std::unique_ptr<Database> take_database() { return std::move(database_); }

  [[nodiscard]] Database& database() const { return *database_; }
  [[nodiscard]] const Schema& schema() const { return schema_; }
  [[nodiscard]] Derivation& derivation() const { return *derivation_; }
  /// The share of the memory that is left for removing duplicates.
  [[nodiscard]] std::size_t memory_for_duplicates() const;

 private:
  [[nodiscard]] std::unique_ptr<Database> open(std::size_t readers) const;
  /// Throws a conflict if one has been altered since the schema was read.
  void hold_tables(const Plan& plan) const;
  [[nodiscard]] Plan plan_of(const Derivation& derivation, Diagnostics& diagnostics) const;

  PipelineOptions options_;
  Diagnostics* diagnostics_;
  Mapping mapping_;
  std::optional<Default> source_;
  std::string base_;
  std::unique_ptr<Database> database_;
  Schema schema_;
  std::unique_ptr<Derivation> derivation_;
};

}  // namespace rifd2rme
