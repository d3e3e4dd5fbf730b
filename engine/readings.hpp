// Rules can speak of a graph in two ways: as frames, which the reasoner matches, and as ex:triple,
// which the data does. These turn one into the other.
#pragma once

#include <set>

#include "engine/syntax/document.hpp"

namespace rifd2rme {

/// For a graph that the reasoner holds whole, such as an ontology.
void read_triples_as_frames(syntax::Document& document);

/// For RIF that is meant to run on the mapped graph (RIF RDF and OWL Compatibility, section 3).
/// `#` is rdf:type, and `##` is rdfs:subClassOf.
void read_frames_as_triples(syntax::Document& document);

/// Takes out the facts, and the rules whose conditions match none of these predicates.
void keep_rules_over(const std::set<Value>& predicates, syntax::Document& document);

}  // namespace rifd2rme
