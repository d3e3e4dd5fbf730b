// Matches graph patterns in the source database, by unfolding them through the plan into SQL.
#pragma once

#include "sparql/live/branch_reader.hpp"
#include "sparql/live/topic_plans.hpp"

namespace rifd2rme::live {

/// `connect` is called for each query, which so has a snapshot of its own.
sparql::SourceOpener live_source(TopicPlans& plans,
                                 std::function<std::unique_ptr<Database>()> connect,
                                 LiveOptions options);

}  // namespace rifd2rme::live
