// The statements that the first rows of each table give.
#pragma once

#include "mapper/planner/plan.hpp"

namespace rifd2rme {

struct Preview {
  std::vector<std::string> lines;  ///< N-Quads, sorted, each once.
  std::string cut;                 ///< Tells the user what is left out. Empty if nothing is.
};

/// The plan has had no pass. No filter goes into SQL, so an edit does not change which rows are
/// read.
Preview preview(Plan plan, Database& database, std::uint64_t rows, bool skip_errors,
                Diagnostics& diagnostics);

}  // namespace rifd2rme
