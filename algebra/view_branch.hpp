// Resolves the names of a parsed SELECT, and checks it against what the database says of it.
#pragma once

#include "algebra/views.hpp"
#include "database/sql/view_parser.hpp"

namespace rifd2rme {

/// `described` has the columns that the database gives the SELECT, and `view` those of the whole
/// view. Throws `ViewObstacle` where anything differs from what the parse says.
ViewBranch resolve_branch(const ParsedSelect& select, const Table& described, const Table& view,
                          Views& views);

}  // namespace rifd2rme
