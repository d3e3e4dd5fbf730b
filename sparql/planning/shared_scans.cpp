#include "sparql/planning/shared_scans.hpp"

#include <algorithm>

#include "sparql/planning/sql_expressions.hpp"

namespace rifd2rme::sparql {
namespace {

/// A scan selects the cells of all its members.
constexpr std::size_t max_members = 200;

Expressions shared_conditions(const JoinChain& rows) {
  Expressions shared = rows.filter;
  std::erase_if(shared,
                [](const Expression& condition) { return condition.is(Operator::has_value); });
  return shared;
}

/// Adds the branch if it reads the scan's rows.
bool joins(SharedScan& scan, const Branch& branch) {
  const std::vector<JoinStep>& steps = branch.rows.steps;
  const auto are_same_table = [](const JoinStep& a, const JoinStep& b) {
    return a.table().table == b.table().table && a.is(Join::Kind::inner) &&
           b.is(Join::Kind::inner) && a.source.inputs.empty();
  };
  if (steps.empty() || scan.members.size() == max_members ||
      !std::ranges::equal(steps, scan.rows.steps, are_same_table))
    return false;
  std::map<std::size_t, std::size_t> aliases;
  for (std::size_t i = 0; i < steps.size(); ++i)
    aliases[steps[i].table().alias] = scan.rows.steps[i].table().alias;
  Branch member = branch;
  member.rename(
      [&](std::size_t alias) { return aliases.contains(alias) ? aliases[alias] : alias; });
  const bool are_wide = steps.size() == 1 && member.narrowness == Narrowness::none &&
                        scan.members.front().narrowness == Narrowness::none;
  if (!are_wide && shared_conditions(member.rows) != shared_conditions(scan.rows)) return false;
  std::erase_if(scan.rows.filter, [&](const Expression& condition) {
    return std::ranges::count(member.rows.filter, condition) == 0;
  });
  scan.members.push_back(std::move(member));
  return true;
}

}  // namespace

Branch SharedScan::as_one() && {
  Expressions wanted;
  for (Branch& member : members) {
    wanted.push_back(all_hold(member.rows.filter));
    if (!is_always(wanted.back()))
      member.tests.insert(member.tests.begin(), sql_condition("{0}", {wanted.back()}));
  }
  Branch whole = std::move(members.front());
  whole.rows = std::move(rows);
  whole.require(any_holds(std::move(wanted)));
  for (Branch& member : std::span(members).subspan(1))
    whole.other_outputs.push_back({std::move(member.bindings), std::move(member.tests)});
  return whole;
}

std::vector<SharedScan> shared_scans(Branches branches) {
  std::vector<SharedScan> scans;
  for (Branch& branch : branches) {
    if (std::ranges::any_of(scans, [&](SharedScan& scan) { return joins(scan, branch); })) continue;
    scans.push_back({branch.rows});
    scans.back().members.push_back(std::move(branch));
  }
  for (SharedScan& scan : scans) {
    for (Branch& member : scan.members)
      std::erase_if(member.rows.filter, [&](const Expression& condition) {
        return std::ranges::count(scan.rows.filter, condition) != 0;
      });
  }
  return scans;
}

}  // namespace rifd2rme::sparql
