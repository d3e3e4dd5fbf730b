// The target of one of Ontop's mappings: Turtle, with `{columns}` in its terms.
#pragma once

#include "kb/support/limits.hpp"
#include "mapper/loading/frame_builder.hpp"

namespace rifd2rme {

/// Adds the triples of the text between these offsets to the mapping. It uses the prefixes of
/// `frames`.
void add_obda_target(FrameBuilder& frames, const Value& mapping, std::size_t start, std::size_t end,
                     ReadingBudget& budget);

}  // namespace rifd2rme
