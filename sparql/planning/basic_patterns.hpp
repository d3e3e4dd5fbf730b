// Unfolds a basic graph pattern.
//
// The rules for one triple pattern fall into *alternatives*, of which no two can give one solution.
// The rules of an alternative have the same templates, and become one derived table. So a join
// multiplies alternatives and not rules, and most pairs of those fall away since their templates
// cannot meet. With an ontology, `?w a :Wellbore` may have a hundred rules and one alternative. If
// each rule for `?w :name ?n` is also one of those, the type is not asked for at all.
#pragma once

#include "sparql/planning/quad_matches.hpp"

namespace rifd2rme::sparql {

/// For some variables, terms of which each solution that matters has one.
using PossibleTerms = std::map<Variable, Expressions>;

/// Patterns whose join is the basic pattern. There are several where SQL cannot join it all. With
/// `ignores_repeats`, a solution may come more often than it should.
std::vector<Pattern> unfold(const std::vector<QuadPattern>& quads, const PossibleTerms& possible,
                            bool ignores_repeats, const Dataset& dataset, Planning& planning);

/// Past this many, a join of unions is done in memory.
inline constexpr std::size_t max_branches = 128;

}  // namespace rifd2rme::sparql
