#include "sparql/planning/trimming.hpp"

#include <algorithm>

#include "algebra/properties.hpp"
#include "sparql/planning/modifiers.hpp"
#include "sparql/planning/shared_scans.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

bool is_read(Branch& branch, std::size_t number) {
  const std::size_t alias = branch.rows.steps[number].table().alias;
  const auto reads_it = [&](const Expression& expression) {
    return aliases_of(expression).contains(alias);
  };
  bool found = std::ranges::any_of(branch.rows.filter, reads_it) ||
               std::ranges::any_of(branch.order, reads_it);
  branch.for_each_output([&](const Expression& output) { found = found || reads_it(output); });
  return found || std::ranges::any_of(branch.rows.steps, [&](const JoinStep& step) {
           return step.table().alias != alias &&
                  std::ranges::any_of(step.join.conditions, reads_it);
         });
}

void trim(Branch& branch, const Variables& needed) {
  branch.keep(needed);
  std::vector<JoinStep>& steps = branch.rows.steps;
  for (std::size_t number = steps.size(); number-- > 1;) {
    if (steps[number].is(Join::Kind::left) && is_to_one(steps[number]) && !is_read(branch, number))
      steps.erase(steps.begin() + static_cast<std::ptrdiff_t>(number));
  }
}

void share_scans(Pattern& all) {
  Branches sharing;
  std::vector<Pattern> parts;
  for (Pattern& part : all.inputs) {
    const auto* rows = part.as<op::Rows>();
    const bool may_share = rows != nullptr && rows->branch->is_joinable() && !rows->branch->slice &&
                           rows->branch->order.empty() && !rows->branch->rows.steps.empty();
    if (may_share) sharing.push_back(std::move(*rows->branch));
    if (!may_share) parts.push_back(std::move(part));
  }
  for (SharedScan& scan : shared_scans(std::move(sharing)))
    parts.push_back(pattern_of(Branches{std::move(scan).as_one()}));
  all = union_of(std::move(parts));
}

}  // namespace

void trim(Pattern& planned, const Variables& needed, Planning& planning) {
  sort_in_sql(planned, planning);
  if (const auto* rows = planned.as<op::Rows>()) trim(*rows->branch, needed);
  const Variables inner = needed_of_inputs(planned, needed);
  for (Pattern& input : planned.inputs) trim(input, inner, planning);
  if (planned.as<op::Union>() != nullptr) share_scans(planned);
}

}  // namespace rifd2rme::sparql
