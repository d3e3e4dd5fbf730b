#include "algebra/execution/findings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme {

void Findings::add(const Finding& finding, const void* scan, std::uint64_t count,
                   const std::string& example, bool directly) {
  if (count == 0) return;
  const std::scoped_lock lock(mutex_);
  Tally& tally = tallies_[finding.subject + finding.consequence];
  if (tally.counts.empty() || (directly && !tally.directly))
    tally = {finding, {}, example, directly};
  if (directly == tally.directly) tally.counts[scan] += count;
}

void Findings::report(Diagnostics& diagnostics) const {
  for (const auto& [key, tally] : tallies_) {
    std::uint64_t most = 0;
    for (const auto& [scan, count] : tally.counts) most = std::max(most, count);
    const Finding& finding = tally.finding;
    diagnostics.warn(finding.position,
                     fmt::format("{}: {} {}; for example {}", finding.subject,
                                 count_of(most, finding.noun), finding.consequence, tally.example));
  }
}

}  // namespace rifd2rme
