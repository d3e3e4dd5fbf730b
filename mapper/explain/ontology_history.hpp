// Tells where a fact of the ontology is stated, or how it follows from those that are.
#pragma once

#include <map>

#include "engine/explanation/history.hpp"
#include "mapper/loading/ontology.hpp"

namespace rifd2rme {

/// It runs the reasoner on the ontology again, with a log, once that is needed.
class OntologyHistory {
 public:
  explicit OntologyHistory(const Ontology& ontology) : ontology_(&ontology) {}

  /// Fills in the node of a fact. False if that is not the ontology's.
  bool describe(const Fact& fact, Explanation& node);

 private:
  bool describe_axiom(const Fact& fact, Explanation& node) const;

  const Ontology* ontology_;
  FiringLog log_;
  std::optional<Derivation> derivation_;
  std::optional<History> history_;
  std::map<Fact, std::size_t> numbers_;
};

}  // namespace rifd2rme
