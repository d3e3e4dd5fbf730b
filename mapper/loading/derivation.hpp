// Runs the reasoner, and keeps the executable rules that it derives.
#pragma once

#include <functional>
#include <unordered_map>

#include "algebra/executable_rule.hpp"
#include "mapper/r2rml/mapping_graph.hpp"

namespace rifd2rme {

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

/// Where each stated triple of an ontology is written, by the list of its terms.
using AxiomPositions = std::unordered_map<Value, Position, ValueHash>;

/// Runs the reasoner. `print` gets the text of act:print; rm:error goes to `diagnostics`.
Derivation derive(const Program& program, const std::vector<Fact>& a_priori,
                  const ReasonerLimits& limits, const Printer& print, Diagnostics& diagnostics,
                  const MappingGraph& graph = {}, FiringLog* log = nullptr,
                  const AxiomPositions& axioms = {});

}  // namespace rifd2rme
