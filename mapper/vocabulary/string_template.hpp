// Splits a string template such as `http://example.com/{id}` (R2RML, section 7.3).
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rifd2rme {

/// Text and column names in turn, starting and ending with text, which may be empty. A backslash
/// escapes a brace or a backslash. Throws if the braces do not pair.
std::vector<std::string> split_template(std::string_view text);

/// Text as it stands for itself in a template.
std::string escape_template_text(std::string_view text);

}  // namespace rifd2rme
