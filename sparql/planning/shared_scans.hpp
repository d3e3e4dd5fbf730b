// Branches that read the same rows, and differ only in which cells must not be NULL, are read
// once. That is so for the properties of one table, as in `?s ?p ?o`. So are those that
// each scan one table, whatever their conditions.
#pragma once

#include "sparql/planning/branch.hpp"

namespace rifd2rme::sparql {

struct SharedScan {
  JoinChain rows;
  Branches members;  ///< Under the aliases of `rows`. Each filter has only what is its own.

  /// One branch with the outputs of all.
  [[nodiscard]] Branch as_one() &&;
};

/// The branches are joinable, and neither ordered nor sliced.
std::vector<SharedScan> shared_scans(Branches branches);

}  // namespace rifd2rme::sparql
