// What the commands that answer queries share.
#pragma once

#include "cli/session_options.hpp"
#include "sparql/execution/budget.hpp"

namespace rifd2rme {

namespace option {
inline constexpr Option timeout{"timeout", "DURATION",
                                "The longest that a query may take (in serve, 30s)."};
inline constexpr Option query_memory{
    "query-memory", "SIZE",
    "The memory for a query, past which it uses the disk (1G; in serve, 256M)."};
inline constexpr Option union_default_graph{
    "union-default-graph", "", "With no FROM, the default graph has the triples of all graphs."};
}  // namespace option

sparql::QueryLimits chosen_limits(const Invocation& invocation, sparql::QueryLimits usual);

}  // namespace rifd2rme
