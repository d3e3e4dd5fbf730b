// The reasoner: runs a RIF-PRD program by forward chaining until no rule can fire.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "engine/compiler/program.hpp"
#include "kb/knowledge_base.hpp"

namespace rifd2rme {

/// What stops a rule set that never halts.
struct ReasonerLimits {
  std::uint64_t firings = 2'000'000;
  std::uint64_t facts = 2'000'000;
};

/// An `Execute` action of one firing.
struct Execution {
  const Builtin* action = nullptr;
  std::vector<Value> arguments;
  std::optional<Value> filter;  ///< The part of the condition that only rows can decide.
  std::shared_ptr<const RuleSource> rule;
  Position position;
  std::size_t firing = 0;  ///< Its number, from 1.
  /// For an action with an aggregate: the value of each variable of the rule's Forall.
  std::map<Slot, Value> solution;
};

/// As in the paper's Figure 6, with any filter after `where`.
std::string paper_notation(const Execution& execution);

class FiringLog;

/// Carries out an action, and tells whether reasoning should go on.
using ExecutionHandler = std::function<bool(Execution)>;

/// Starts from the program's facts and `given`, and gives the final state.
KnowledgeBase reason(const Program& program, const std::vector<Fact>& given,
                     const ReasonerLimits& limits, const ExecutionHandler& execute,
                     FiringLog* log = nullptr);

}  // namespace rifd2rme
