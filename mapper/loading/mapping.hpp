// A mapping: rules with their defaults, and the executable rules that they derive from a schema.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "algebra/executable_rule.hpp"
#include "engine/reasoner/reasoner.hpp"
#include "engine/rule_set.hpp"
#include "mapper/loading/derivation.hpp"
#include "mapper/loading/ontology.hpp"
#include "mapper/r2rml/mapping_graph.hpp"

namespace rifd2rme {

/// A value from a document's `meta` frame.
struct Default {
  std::string value;
  Position position;
};

struct Mapping {
  Program program;
  Prefixes prefixes;
  std::vector<Source> sources;      ///< All that were read, those that were named first.
  std::optional<Default> database;  ///< A file's path is relative to the working folder here.
  std::optional<Default> base;
  std::optional<Default> refresh;
  MappingGraph graph;          ///< The files that are not rules.
  bool is_translated = false;  ///< All files are YARRRML or .obda, of which rules make R2RML.
  Ontology ontology;
};

/// What is to follow from the mapped graph, beside what the mapping's own rules say.
struct Inference {
  std::vector<std::string> rule_files;  ///< RIF in which a frame is a triple of the graph.
  std::vector<std::string> ontologies;
  /// `owl-rl`, `rdfs`, `none` or a file. Else that of the profile with which the rule files import
  /// a graph, and else `owl-rl`.
  std::optional<std::string> entailment;
};

bool is_r2rml(const Source& source);

/// Combines files and built-in rule bases. Errors go to `diagnostics`, and the sound rules remain.
Mapping load_mapping(const std::vector<std::string>& names, const ImportFiles& imports,
                     Diagnostics& diagnostics, const Drafts& drafts = {},
                     const Inference& inference = {}, const ReasonerLimits& limits = {});

}  // namespace rifd2rme
