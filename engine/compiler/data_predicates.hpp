// Finds the predicates whose facts depend on the mapped graph.
//
//     If ex:triple(?x ex:boss ?y) Then my:above(?y ?x)
//     If my:above(?y ?x) Then my:leads(?y)
//
// Here `my:above` is one, and so `my:leads` is too. The reasoner never holds their facts.
#pragma once

#include <set>
#include <span>

#include "engine/builtins/library.hpp"
#include "engine/syntax/document.hpp"

namespace rifd2rme {

/// ex:triple, whose facts are the graph.
const Value& triple_predicate();

/// ex:triple is among them only if a condition matches it. A predicate that is concluded with an
/// aggregate of `library` is one too.
std::set<Value> find_data_predicates(std::span<const syntax::Document> documents,
                                     const Library& library);

/// Whether the condition of a rule has an atom of one of these predicates.
bool matches_any_of(const syntax::Sentence& rule, const std::set<Value>& predicates);

}  // namespace rifd2rme
