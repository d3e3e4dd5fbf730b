// Takes GRAPH and paths out of a query, and makes each EXISTS a join where that means the same.
//
//     ?a :knows+ ?b                      reach ?a to ?b, by the edges { ?1 :knows ?2 }
//     GRAPH ?g { ?a :knows ?b }          the quad ?a :knows ?b ?g
//     FILTER NOT EXISTS { ?a :age ?n }   an anti-join
//
// What is left over becomes a lateral join, whose second input is run for each solution of the
// first.
#pragma once

#include "sparql/query.hpp"

namespace rifd2rme::sparql {

/// New variables are numbered from `variable_count` on, which grows.
Pattern rewrite(const Query& query, std::size_t& variable_count);

}  // namespace rifd2rme::sparql
