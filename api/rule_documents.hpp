// The use cases of rules that need no database.
#pragma once

#include "engine/compiler/program.hpp"
#include "engine/reasoner/reasoner.hpp"
#include "engine/rule_set.hpp"
#include "kb/rdf/statement_writer.hpp"

namespace rifd2rme {

/// The rule engine alone.
class Reasoning {
 public:
  /// `names` are files and built-in rule bases. `goal` is a condition to test, or null.
  Reasoning(const std::vector<std::string>& names, const ImportFiles& imports, const Source& goal,
            Diagnostics& diagnostics, const Drafts& drafts = {});

  /// The files that are read.
  [[nodiscard]] std::vector<std::string> inputs() const;
  /// Writes what the rules print, and then the final facts or the verdict on the goal. False if
  /// there is a goal that is not entailed. `trace`, if it is set, is told of each cycle.
  bool run(const ReasonerLimits& limits, const Sink& write, const Sink& trace);

 private:
  Diagnostics* diagnostics_;
  RuleSet rules_;
  std::optional<syntax::Formula> goal_;
  Program program_;
};

/// A document of rules in the syntax "xml" or "presentation".
std::string translate_rules(const std::string& name, const std::string& syntax,
                            Diagnostics& diagnostics, const Drafts& drafts = {});

}  // namespace rifd2rme
