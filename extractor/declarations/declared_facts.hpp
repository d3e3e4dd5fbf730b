// The schema facts about order, sizes, defaults, comments and checks. docs/vocabulary.md lists
// them.
#pragma once

#include "extractor/declarations/declarations.hpp"
#include "kb/fact.hpp"

namespace rifd2rme {

std::vector<Fact> declared_facts(const Schema& schema, const Declarations& declarations);
std::vector<Predicate> declared_predicates();

}  // namespace rifd2rme
