// What the commands that answer queries share.
#pragma once

#include "cli/session_options.hpp"
#include "sparql/live/live_source.hpp"

namespace rifd2rme {

namespace option {
inline constexpr Option timeout{"timeout", "DURATION",
                                "The longest that a query may take (in serve, 30s)."};
inline constexpr Option query_memory{"query-memory", "SIZE",
                                     "The most memory that a query may take (1G; in serve, 256M)."};
}  // namespace option

sparql::QueryLimits chosen_limits(const Invocation& invocation, sparql::QueryLimits usual);

/// Prints the database's warnings, unless --quiet is given.
LiveGraph::Warner warning_printer(const Invocation& invocation);

}  // namespace rifd2rme
