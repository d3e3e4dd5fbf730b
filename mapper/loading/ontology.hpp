// An ontology, and the rule base that applies it.
//
// That rule base is read twice. First the reasoner runs it on the ontology alone, with ex:triple
// read as a frame, which gives all that the ontology implies. Then the rules that match ex:triple
// join the mapping, where each axiom makes them fire once.
#pragma once

#include <set>

#include "engine/rule_set.hpp"
#include "mapper/loading/derivation.hpp"

namespace rifd2rme {

struct Ontology {
  AxiomPositions stated;

  Program program;            ///< The first reading.
  std::vector<Fact> closure;  ///< The facts that it ends with.
  /// The predicates that the rules match in the ontology, and not in the data.
  std::set<Value> axiom_predicates;
  std::vector<Source> rule_files;
};

struct OntologyFiles {
  std::vector<ImportedGraph> graphs;
  std::string entailment;  ///< A built-in rule base or a file. Empty for none.
  ImportFiles imports;     ///< For owl:imports too.
  Drafts drafts;
};

/// Adds to `rules` the second reading, with the ontology's facts, prefixes and files.
Ontology load_ontology(const OntologyFiles& files, const ReasonerLimits& limits, RuleSet& rules,
                       Diagnostics& diagnostics);

}  // namespace rifd2rme
