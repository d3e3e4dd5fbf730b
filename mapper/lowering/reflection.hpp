// Executable rules as facts, for rules that reason about a mapping, as those of `rdfs` do.
#pragma once

#include "algebra/plan.hpp"
#include "engine/compiler/program.hpp"

namespace rifd2rme {

/// docs/vocabulary.md describes them.
std::vector<Predicate> reflection_predicates();
bool reflects(const Program& program);
/// It leaves out the costly facts unless the program names one.
std::vector<Fact> reflect(RulePlan plan, const Program& program);

/// Whether the value is one by which those facts describe a term or a test.
bool is_shape(const Value& value);

}  // namespace rifd2rme
