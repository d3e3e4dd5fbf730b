// Takes a plan from one phase to the next, by running the passes in their order.
#pragma once

#include "algebra/facts/data_facts.hpp"
#include "algebra/rules/application.hpp"
#include "algebra/splitter/scan.hpp"
#include "algebra/views.hpp"

namespace rifd2rme {

UnfoldedPlan unfold(RulePlan plan, Views& views);
/// Throws if the rules over the data cannot be stratified.
MappedPlan simplify(UnfoldedPlan plan);

struct OptimiserOptions {
  std::size_t memory = 0;  ///< For sets of keys, and for finding facts.
  Shard shard;
  DataFacts::Effort effort = DataFacts::Effort::all;
};

/// The plan for reading all rows of the database's snapshot.
ScanPlan optimise(SimplifiedPlan plan, Database& database, const OptimiserOptions& options);

}  // namespace rifd2rme
