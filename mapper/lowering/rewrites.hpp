// Changes of a plan that options ask for. Unlike passes, they change the statements.
#pragma once

#include <string>

#include "algebra/plan.hpp"

namespace rifd2rme {

struct Rewrites {
  bool skolem =
      false;  ///< Blank nodes become IRIs under `/.well-known/genid/` (RDF 1.1, section 3.5).
  bool graph_per_pivot = false;  ///< What has no graph goes into that of its pivot table's IRI.
  bool schema_only = false;      ///< Leave out the rules that read rows.

  void apply(UnfoldedPlan& plan, const std::string& base) const;
};

/// A rule that may make a blank node, or null.
const ExecutableRule* rule_with_blank_nodes(const UnfoldedPlan& plan);

}  // namespace rifd2rme
