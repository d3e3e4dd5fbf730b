// The functions by which a list that is an object becomes an rdf:List.
//
// Each takes the list, the subject and the predicate whose object it is, and the start of an IRI
// for its nodes, which are blank if that is empty. A node is named by a hash of the first three and
// of its place, so it is the same in every run.
#pragma once

#include "engine/builtins/library.hpp"

namespace rifd2rme {

/// `rm:listHead` gives the first node, or rdf:nil, or the argument itself if it is no list.
/// `rm:listFirsts` and `rm:listRests` give a pair of a node and its object for each node, also for
/// those of the lists among the items.
void add_rdf_list_functions(Library& library);

}  // namespace rifd2rme
