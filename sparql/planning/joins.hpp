// Joins planned patterns: in SQL where their branches allow it, and else in memory.
#pragma once

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// The inner join of them all.
Pattern join_all(std::vector<Pattern> parts, Planning& planning);

/// Any other kind of join that is not lateral.
Pattern join_sides(op::Join join, Pattern left, Pattern right, Planning& planning);

}  // namespace rifd2rme::sparql
