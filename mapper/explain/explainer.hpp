// Why a triple is there, and why a rule gave nothing.
#pragma once

#include "algebra/readable_notation.hpp"
#include "engine/explanation/history.hpp"
#include "mapper/explain/row_search.hpp"
#include "mapper/export/export.hpp"
#include "mapper/loading/mapping.hpp"

namespace rifd2rme {

class Prover;

class Explainer {
 public:
  /// What an explanation draws on. All of it must outlive the explainer.
  struct Sources {
    const Mapping* mapping = nullptr;
    Derivation* derivation = nullptr;
    const FiringLog* log = nullptr;  ///< That of the derivation.
    Database* database = nullptr;
    std::string base;
    RunOptions options;  ///< For the rules over the data.
    const ReadableRules* readable = nullptr;
  };

  /// The plan must outlive it too.
  Explainer(Sources sources, const MappedPlan& plan)
      : sources_(std::move(sources)), plan_(&plan), rules_(plan.constructs) {}

  /// Reads `S P O` or `S P O G`. It may use the mapping's prefixes, and those of its Turtle.
  [[nodiscard]] std::vector<Value> read_statement(const Source& text) const;
  /// Of the kind "triple" if it is there, else "missing triple". Three terms match in any graph.
  [[nodiscard]] Explanation triple(const std::vector<Value>& statement) const;
  /// `rule` is a rule's name, its whole id or its `FILE:LINE`, or the name of a triples map.
  [[nodiscard]] Explanation why_not(const std::string& rule) const;

 private:
  [[nodiscard]] History history() const;
  [[nodiscard]] Explanation node_of(const ExecutableRule& rule) const;
  [[nodiscard]] std::vector<const IndexedRule*> candidates(const WantedTerms& wanted) const;
  [[nodiscard]] std::vector<const RuleSource*> rules_named(const std::string& name) const;
  [[nodiscard]] Explanation outcome_of(const RuleSource& source, History& past) const;
  void add_misses(const RuleSource& source, History& past, Explanation& node) const;
  /// True if one of them gives a triple.
  bool add_trials(const std::vector<const ExecutableRule*>& made, Explanation& node) const;

  // These are in derivations.cpp.

  /// Derives these topics in memory, step by step.
  void with_prover(std::vector<Topic> topics, History& past,
                   const std::function<void(Prover&)>& ask) const;
  /// Adds the proof, and tells whether there is one. Else it adds what the rules lack.
  bool add_derivation(const std::vector<Value>& statement, History& past, Explanation& root) const;
  /// True if one of them concludes anything.
  bool add_data_trials(const std::vector<const ExecutableRule*>& made, History& past,
                       Explanation& node) const;

  Sources sources_;
  const MappedPlan* plan_;
  RuleIndex rules_;
};

}  // namespace rifd2rme
