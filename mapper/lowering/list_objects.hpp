// A list that is the object of a triple is written as an rdf:List.
#pragma once

#include "algebra/plan.hpp"

namespace rifd2rme {

/// The triple with the list's first node as its object, and those of rdf:first and rdf:rest.
std::vector<Statement> list_statements(const Statement& triple);

/// Puts those in the place of each rule over the data whose object may be a list.
void expand_list_objects(RulePlan& plan);

}  // namespace rifd2rme
