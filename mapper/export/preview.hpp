// The statements that the first rows of each table give.
#pragma once

#include "algebra/plan.hpp"
#include "mapper/export/export.hpp"

namespace rifd2rme {

struct Preview {
  std::vector<std::string> lines;                        ///< N-Quads, sorted, each once.
  std::vector<std::set<const ExecutableRule*>> origins;  ///< The rules that make each line.
  std::string cut;  ///< Tells the user what is left out. Empty if nothing is.
};

/// Unless a view has a filter, none goes into SQL, so an edit does not change which rows are read.
Preview preview(SimplifiedPlan plan, Database& database, std::uint64_t rows,
                const RunOptions& options, Diagnostics& diagnostics);

}  // namespace rifd2rme
