// What the commands that answer queries share.
#pragma once

#include "cli/pipeline_options.hpp"
#include "sparql/live/live_source.hpp"

namespace rifd2rme {

namespace option {
inline constexpr Option timeout{"timeout", "DURATION",
                                "The longest that a query may take (in serve, 30s)."};
inline constexpr Option query_memory{"query-memory", "SIZE",
                                     "The most memory that a query may take (1G; in serve, 256M)."};
}  // namespace option

sparql::QueryLimits chosen_limits(const Invocation& invocation, sparql::QueryLimits usual);

/// Those that a query need not declare.
Prefixes usual_query_prefixes();

/// A mapping with its plan, from which queries on the live database are unfolded.
class PlannedMapping {
 public:
  PlannedMapping(const Invocation& invocation, Diagnostics& diagnostics);

  [[nodiscard]] const Pipeline& pipeline() const { return pipeline_; }
  [[nodiscard]] const live::RuleIndex& rules() const { return rules_; }
  /// The mapping's own, and the usual ones.
  [[nodiscard]] Prefixes prefixes() const;
  /// With `is_for_one_query`, it uses the connection that read the schema. Else that is closed.
  sparql::SourceOpener source(bool is_for_one_query, std::function<void(const Query&)> trace = {});

 private:
  const Invocation* invocation_;
  Pipeline pipeline_;
  Plan plan_;
  live::RuleIndex rules_;
};

}  // namespace rifd2rme
