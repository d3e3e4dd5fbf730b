// Recognises the mapping files of other tools, to say more of them than that they are malformed.
#pragma once

#include "kb/support/source.hpp"

namespace rifd2rme {

/// Throws, with what to do, if the file is one of those.
void refuse_foreign_mapping(const Source& source);

}  // namespace rifd2rme
