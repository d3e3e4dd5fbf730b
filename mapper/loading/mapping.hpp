// A mapping: rules with their defaults, and the executable rules that they derive from a schema.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "algebra/executable_rule.hpp"
#include "engine/reasoner/reasoner.hpp"
#include "engine/rule_set.hpp"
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
  MappingGraph graph;  ///< The R2RML and the selections among the files.
};

bool is_r2rml(const Source& source);

/// Combines files and built-in rule bases. Errors go to `diagnostics`, and the sound rules remain.
Mapping load_mapping(const std::vector<std::string>& names, const ImportFiles& imports,
                     Diagnostics& diagnostics, const Drafts& drafts = {});

/// The a-posteriori knowledge base.
struct Derivation {
  KnowledgeBase facts;
  std::vector<ExecutableRule> rules;  ///< Each once, in the order of firing.
};

using Printer = std::function<void(const std::string&)>;

/// Carries out act:print, rm:warning, and an rm:error that needs no row. False for an executable
/// rule.
bool carry_out_now(const Execution& execution, const Printer& print, Diagnostics& diagnostics,
                   const std::string& hint = "");

/// Runs the reasoner. `print` gets the text of act:print; rm:error goes to `diagnostics`.
Derivation derive(const Program& program, const std::vector<Fact>& a_priori,
                  const ReasonerLimits& limits, const Printer& print, Diagnostics& diagnostics,
                  const MappingGraph& graph = {}, FiringLog* log = nullptr);

}  // namespace rifd2rme
