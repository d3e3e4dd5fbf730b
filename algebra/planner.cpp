#include "algebra/planner.hpp"

#include "algebra/passes/passes.hpp"
#include "algebra/rules/preparation.hpp"

namespace rifd2rme {
UnfoldedPlan unfold(RulePlan plan, Views& views) {
  UnfoldedPlan unfolded{.program = std::move(plan.program)};
  std::set<const Table*> seen;
  for (Construct& construct : plan.constructs) {
    require_joins(construct);
    std::ranges::move(unfold_views(std::move(construct), views, seen),
                      std::back_inserter(unfolded.constructs));
  }
  for (const Table* view : seen) unfolded.views.emplace_back(view, views.definition(*view).text);
  return unfolded;
}

MappedPlan simplify(UnfoldedPlan plan) {
  simplify_constructs(plan.constructs);
  prepare_program(plan.program, plan.constructs);
  return {std::move(plan.constructs), std::move(plan.program)};
}

// Every shard needs all of the fixpoint's inputs, and the fixpoint removes their duplicates.
ScanPlan optimise(SimplifiedPlan plan, Database& database, const OptimiserOptions& options) {
  Constructs inputs = plan.fixpoint.inputs;
  Constructs& written = plan.constructs;
  Constructs all;
  if (!inputs.empty()) {
    all = inputs;
    all.insert(all.end(), written.begin(), written.end());
  }
  const Dialect& dialect = database.dialect();
  DataFacts facts(database, options.effort, inputs.empty() ? written : all, options.memory);
  ScanPlan scans{.shard = options.shard, .fixpoint = std::move(plan.fixpoint)};
  for (Constructs* constructs : {&inputs, &written}) {
    drop_joins(*constructs, facts, options.memory);
    for (Construct& construct : *constructs) {
      use_semi_joins(construct, dialect);
      make_sides_distinct(construct, dialect);
    }
    merge_scans(*constructs);
    if (constructs == &written) prove_distinct(written, facts);
    for (Construct& construct : *constructs) {
      hash_joins(construct, dialect);
      push_filters(construct, dialect);
    }
    if (constructs == &written) take_shard(written, options.shard);
    for (Construct& construct : *constructs) {
      scans.scans.push_back(split(std::move(construct), dialect, {.facts = &facts}));
      scans.scans.back().feeds_fixpoint = constructs == &inputs;
    }
  }
  return scans;
}

}  // namespace rifd2rme
