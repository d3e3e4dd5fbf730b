// The graph of a mapping, as its database has it when a query begins.
#pragma once

#include "mapper/export/export.hpp"
#include "sparql/sources/connection_pool.hpp"
#include "sparql/sources/topic_plans.hpp"

namespace rifd2rme::sparql {

/// The plans and the pool must outlive it. `options` are for rules that do not unfold.
SourceOpener mapped_source(TopicPlans& plans, ConnectionPool& pool, RunOptions options);

}  // namespace rifd2rme::sparql
