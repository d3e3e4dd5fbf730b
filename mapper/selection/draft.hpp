// Drafts a selection file that chooses all of a schema, for its user to cut down and rename.
#pragma once

#include "database/schema.hpp"

namespace rifd2rme {

/// `source` may be empty.
std::string draft_selection(const Schema& schema, const std::string& source,
                            const std::string& space);

}  // namespace rifd2rme
