// Writes text as it stands inside a literal or a blank node's label.
#pragma once

#include <cstddef>
#include <string_view>

namespace rifd2rme {

/// No function here, nor `write_iri_safe`, writes more bytes than this for one byte.
inline constexpr std::size_t longest_escape = 6;

/// Escapes `\`, `"` and control characters. Returns the end, or null if `text` is not UTF-8.
char* write_escaped(char* out, std::string_view text);

/// Keeps letters and digits, and writes any other byte as `-XX`. Returns the end.
char* write_label(char* out, std::string_view text);

}  // namespace rifd2rme
