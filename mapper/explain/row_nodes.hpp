// What a search for rows has found, as parts of an explanation.
#pragma once

#include "algebra/readable_notation.hpp"
#include "mapper/explain/row_search.hpp"

namespace rifd2rme {

/// What is listed of a rule's alternatives, and of the executable rules that gave nothing.
inline constexpr std::size_t max_listed = 10;
/// The rows that are tried where no key narrows them.
inline constexpr std::uint64_t max_rows_tried = 100'000;

std::string statement_text(const std::vector<Value>& terms);
Explanation executable_node(const ExecutableRule& rule);
Explanation executable_node(const ExecutableRule& rule, const ReadableRules& readable);
/// The row, with the joined rows, the SQL and the rule beneath it.
Explanation derivation_of(RowFinding found, Explanation rule);
/// The rule, with why it fails and the nearest row beneath it.
Explanation failure_of(RowFinding found, Explanation rule);

}  // namespace rifd2rme
