#include "algebra/planner.hpp"

#include "algebra/passes/passes.hpp"

namespace rifd2rme {
UnfoldedPlan unfold(RulePlan plan, Views& views) {
  UnfoldedPlan unfolded;
  std::set<const Table*> seen;
  for (Construct& construct : plan.constructs) {
    require_joins(construct);
    std::ranges::move(unfold_views(std::move(construct), views, seen),
                      std::back_inserter(unfolded.constructs));
  }
  for (const Table* view : seen) unfolded.views.emplace_back(view, views.definition(*view).text);
  return unfolded;
}

SimplifiedPlan simplify(UnfoldedPlan plan) {
  Constructs& constructs = plan.constructs;
  settle_filters(constructs);
  for (Construct& construct : constructs) remove_self_joins(construct);
  settle_filters(constructs);
  return {std::move(constructs)};
}

ScanPlan optimise(SimplifiedPlan plan, Database& database, const OptimiserOptions& options) {
  Constructs& constructs = plan.constructs;
  const Dialect& dialect = database.dialect();
  DataFacts facts(database, options.effort, constructs, options.memory);
  drop_joins(constructs, facts, options.memory);
  for (Construct& construct : constructs) {
    use_semi_joins(construct, dialect);
    make_sides_distinct(construct, dialect);
  }
  merge_scans(constructs);
  prove_distinct(constructs, facts);
  for (Construct& construct : constructs) {
    hash_joins(construct, dialect);
    push_filters(construct, dialect);
  }
  take_shard(constructs, options.shard);

  ScanPlan scans{.shard = options.shard};
  for (Construct& construct : constructs)
    scans.scans.push_back(split(std::move(construct), dialect, {.facts = &facts}));
  return scans;
}

}  // namespace rifd2rme
