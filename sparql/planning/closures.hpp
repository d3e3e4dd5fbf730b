// A path of any length as a recursive query. It starts only from the nodes that the pattern before
// it gives, so `<p/7> :boss+ ?b` reads no more than that one chain:
//
//     WITH RECURSIVE r AS (SELECT id, boss FROM person WHERE id = 7
//                          UNION SELECT r.id, person.boss FROM r JOIN person ON person.id = r.boss)
#pragma once

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// In memory, unless the edges are one branch whose two ends have the same template.
Pattern reach(const op::Reach& wanted, Pattern starts, Pattern edges, Planning& planning);

}  // namespace rifd2rme::sparql
