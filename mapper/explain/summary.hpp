// An explanation as people first want it: short names, and a few lines.
#pragma once

#include "algebra/readable_notation.hpp"
#include "engine/explanation/explanation.hpp"

namespace rifd2rme {

/// The width for which a summary is made.
inline constexpr std::size_t summary_width = 120;

/// Gives each node that has long IRIs a readable text.
void shorten_names(Explanation& tree, const ShortNames& names);

/// Of a triple: the cells that were used, and each rule with its template. It leaves out the SQL
/// and the firings, and of a long proof all but the last steps.
Explanation summary_of(const Explanation& triple);

}  // namespace rifd2rme
