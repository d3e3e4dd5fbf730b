// The classes and properties of a published graph, for its examples, its editor and its
// description.
#pragma once

#include <set>
#include <span>

#include "algebra/rules/background.hpp"
#include "kb/namespaces.hpp"
#include "mapper/rule_index.hpp"

namespace rifd2rme {

struct GraphVocabulary {
  std::set<std::string> classes;
  std::set<std::string> properties;
  std::set<std::string> resource_starts;  ///< Of the IRIs of subjects.

  /// Those that were given to `name_namespaces`, and one made up for each other namespace.
  Prefixes prefixes;

  /// Those that rules have as constants, and those that the ontology declares.
  static GraphVocabulary of(std::span<const IndexedRule> rules, const Background& ontology);

  void name_namespaces(const Prefixes& known);
};

/// `prefix:name` where SPARQL can read that, else `<iri>`.
std::string prefixed_name(std::string_view iri, const Prefixes& prefixes);

}  // namespace rifd2rme
