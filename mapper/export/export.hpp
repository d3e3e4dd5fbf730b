// Runs a plan's scans and streams the RDF.
#pragma once

#include <atomic>
#include <cstdint>

#include "algebra/execution/parallel_scan.hpp"
#include "algebra/plan.hpp"
#include "kb/rdf/statement_writer.hpp"
#include "kb/rdf/term_syntax.hpp"

namespace rifd2rme {

struct RunOptions {
  Format format = Format::n_quads;
  Prefixes prefixes;  ///< The names that Turtle prefers for namespaces.
  bool skip_errors = false;
  std::size_t memory = std::size_t{48} << 20U;  ///< For removing duplicates.
  /// Off, every term goes through the evaluator. Tests compare the two ways.
  bool prepare_terms = true;
  std::size_t threads = 1;
  std::uint64_t max_facts = ReasonerLimits().facts;  ///< For recursive rules that make terms.
  Progress* progress = nullptr;
  Sink provenance;  ///< If set, it gets N-Triples that say which rules made each statement.
};

/// The prefixes with which these statements are written as Turtle.
Abbreviations abbreviations_for(const std::vector<const Statement*>& statements,
                                const Prefixes& preferred);

/// Writes each statement of the plan once, and gives their number. What it notices in the rows
/// goes to `diagnostics` as warnings. Several threads may call `sink` at once.
std::uint64_t export_rdf(const ScanPlan& plan, Database& database, const RunOptions& options,
                         const Sink& sink, Diagnostics& diagnostics);

}  // namespace rifd2rme
