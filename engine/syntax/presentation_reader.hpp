// The rules parser for the presentation syntax of RIF-PRD (section 9) and RIF Core.
#pragma once

#include "engine/syntax/document.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme::syntax {

/// A sentence with a fault is reported and left out. Any other fault is thrown.
Document read_presentation_document(const Source& source, Diagnostics& diagnostics);
/// A condition may declare prefixes of its own, and has those of `inherited` too.
Formula read_presentation_condition(const Source& source, const Prefixes& inherited,
                                    Diagnostics& diagnostics);

}  // namespace rifd2rme::syntax
