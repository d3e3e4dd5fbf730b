// Finds the rules that match deferred terms against other terms.
//
// The reasoner sees no rows, so two deferred terms match only if they are written alike. Take
//
//     my:boss(template("s/{id}") template("s/{reports_to}"))
//     If And(my:boss(?a ?b) my:boss(?b ?c)) Then my:boss(?a ?c)
//
// The two templates differ, so the rule never fires, though rows make them equal.
#pragma once

#include "mapper/lowering/name_resolver.hpp"

namespace rifd2rme {

/// Adds an error for each of the user's rules that would miss matches in that way.
void refuse_deferred_joins(const Program& program, KnowledgeBase& facts, const std::string& base,
                           NameResolver& names, Diagnostics& diagnostics);

}  // namespace rifd2rme
