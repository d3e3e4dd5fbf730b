// Differences, coverage and schemas as JSON, for programs and for the studio.
#pragma once

#include "changes/diff/graph_diff.hpp"
#include "mapper/coverage/coverage.hpp"
#include "mapper/explain/explanation_json.hpp"

namespace rifd2rme {

Json json_of(const GraphDifference& difference);
Json json_of(const std::vector<Coverage>& coverage);
/// A foreign key is given by the numbers of its first column, of its target, and of the first
/// column there.
Json json_of(const Schema& schema);

}  // namespace rifd2rme
