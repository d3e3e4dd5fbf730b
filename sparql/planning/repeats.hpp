// A graph is a set, but many rows may give one triple. This has a branch give each solution once.
//
// The terms reveal some cells, and keys lead from those to rows. A table whose row is not
// determined so is only asked for a match, if nothing is read of it, and else is read with
// DISTINCT. Either is done before the join, so that repeats do not multiply:
//
//     ?s :city ?c . ?c a :City     person t0 WHERE EXISTS (SELECT 1 FROM office t1 WHERE ...)
#pragma once

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// Whether no two rows give the same terms. With `asks`, facts about the rows may prove it.
bool has_no_repeats(const Branch& branch, Planning& planning, bool asks);

/// False if solutions may still come twice. If they are `harmless`, they are taken out only where
/// they would multiply.
bool remove_repeats(Branch& branch, Planning& planning, bool harmless);

}  // namespace rifd2rme::sparql
