// The rules parser for RIF-PRD's XML syntax (section 8 of the Recommendation).
#pragma once

#include "engine/syntax/document.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme::syntax {

/// A sentence with a fault is reported and left out. Any other fault is thrown.
Document read_xml_document(const Source& source, Diagnostics& diagnostics);
Formula read_xml_condition(const Source& source, Diagnostics& diagnostics);

}  // namespace rifd2rme::syntax
