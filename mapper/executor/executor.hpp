// The executor: runs a plan's SQL and streams the RDF.
#pragma once

#include <atomic>
#include <cstdint>

#include "kb/rdf/statement_writer.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "mapper/planner/plan.hpp"

namespace rifd2rme {

/// How far a run has come. Any thread may look.
struct Progress {
  std::atomic<std::uint64_t> expected_rows =
      0;  ///< An estimate, which leaves out views and queries.
  std::atomic<std::uint64_t> rows = 0;
  std::atomic<std::uint64_t> statements = 0;
  std::atomic<bool> is_deduplicating =
      false;  ///< All rows are read, and duplicates on disk are next.
};

struct RunOptions {
  Format format = Format::n_quads;
  Prefixes prefixes;  ///< The names that Turtle prefers for namespaces.
  bool skip_errors = false;
  std::size_t memory = std::size_t{48} << 20U;  ///< For removing duplicates.
  /// Off, every term goes through the evaluator. Tests compare the two ways.
  bool prepare_terms = true;
  std::size_t threads = 1;
  Progress* progress = nullptr;
  Sink provenance;  ///< If set, it gets N-Triples that say which rules made each statement.
};

/// The prefixes with which the plan's statements are written as Turtle.
Abbreviations abbreviations_for(const Plan& plan, const Prefixes& preferred);

/// Writes each statement of the plan once, and gives their number. What it notices in the rows
/// goes to `diagnostics` as warnings. Several threads may call `sink` at once.
std::uint64_t execute(const Plan& plan, Database& database, const RunOptions& options,
                      const Sink& sink, Diagnostics& diagnostics);

}  // namespace rifd2rme
