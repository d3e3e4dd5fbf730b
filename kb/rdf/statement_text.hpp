// Takes apart the lines of N-Quads that we have written.
#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "kb/value.hpp"

namespace rifd2rme {

/// Subject, predicate, object and graph, as they are written. The default graph is empty.
using TermTexts = std::array<std::string_view, 4>;

/// Nothing unless the line is one valid statement, with single spaces and a final ` .` and newline.
std::optional<TermTexts> split_statement(std::string_view line);
/// The same for a line that we wrote and stored. Throws if it is no longer a statement.
TermTexts split_stored_statement(std::string_view line);

/// Undoes `write_term`, for a term that `split_statement` gave.
Value parse_term(std::string_view text);

/// Calls `visit` with each line, and its newline.
template <typename Visit>
void for_each_line(std::string_view lines, const Visit& visit) {
  for (std::size_t end = 0; (end = lines.find('\n')) != std::string_view::npos;
       lines.remove_prefix(end + 1))
    visit(lines.substr(0, end + 1));
}

}  // namespace rifd2rme
