#include <algorithm>

#include "algebra/passes/passes.hpp"
#include "algebra/properties.hpp"

namespace rifd2rme {
void require_joins(Construct& construct, bool keeps_foreign_keys) {
  OpenConstruct open(construct);
  std::vector<JoinStep>& steps = open.chain.steps;
  if (std::ranges::none_of(steps, &JoinStep::is_optional)) return;
  std::vector<std::size_t> needs(steps.size());
  for (const Statement& statement : open.statements()) {
    for (const std::size_t alias : present_aliases(open.chain, statement)) ++needs[alias];
  }
  for (std::size_t alias = 0; alias < steps.size(); ++alias) {
    JoinStep& step = steps[alias];
    if (step.is(Join::Kind::left) && needs[alias] == open.statements().size() &&
        !(keeps_foreign_keys && follows_foreign_key(step)))
      step.join.kind = Join::Kind::inner;
  }
}

}  // namespace rifd2rme
