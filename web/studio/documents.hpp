// The files that the studio edits.
#pragma once

#include <string>
#include <string_view>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

/// "xml" or "presentation" for rules, else "selection", "turtle" or "sql".
std::string_view language_of(const Source& source);

/// Writes `edited` over `stored`, in the syntax, encoding and line ends that the file has. `twin`
/// is the same text as the user may have typed it in the other syntax. Gives the file's new text.
std::string save_document(const Source& stored, const Source& edited, const Source& twin,
                          Diagnostics& diagnostics);

}  // namespace rifd2rme
