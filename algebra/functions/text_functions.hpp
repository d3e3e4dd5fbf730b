// Functions on text that RIF-DTB lacks, and that those of GREL need. docs/vocabulary.md describes
// them.
#pragma once

#include "engine/builtins/library.hpp"

namespace rifd2rme {

void add_text_functions(Library& library);

/// In lower-case hexadecimal. Nothing if OpenSSL has no algorithm of that name.
std::optional<std::string> digest_of(const std::string& algorithm, std::string_view text);

}  // namespace rifd2rme
