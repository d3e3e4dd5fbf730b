#include "mapper/vocabulary/string_template.hpp"

#include <fmt/core.h>

#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {

std::vector<std::string> split_template(std::string_view text) {
  const auto invalid = [&](std::string_view fault) {
    return Error(
        fmt::format("the template {} has {}", quote_briefly(text), fault),
        R"(a column's name stands in {braces}; write \{, \} and \\ for the characters themselves)");
  };
  std::vector<std::string> parts(1);
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool in_name = parts.size() % 2 == 0;
    if (text[at] == '\\') {
      ++at;
      if (at == text.size() || std::string_view("{}\\").find(text[at]) == std::string_view::npos)
        throw invalid("a stray backslash");
      parts.back() += text[at];
    } else if (text[at] == '{' || text[at] == '}') {
      if (in_name != (text[at] == '}')) throw invalid("a stray brace");
      if (in_name && parts.back().empty()) throw invalid("empty braces");
      parts.emplace_back();
    } else {
      parts.back() += text[at];
    }
  }
  if (parts.size() % 2 == 0) throw invalid("a brace that is never closed");
  return parts;
}

std::string escape_template_text(std::string_view text) {
  return replace_all(replace_all(replace_all(text, "\\", "\\\\"), "{", "\\{"), "}", "\\}");
}

}  // namespace rifd2rme
