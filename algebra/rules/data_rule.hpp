// A rule over the data, once the reasoner has settled all that the schema and the ontology can.
//
//     ?x <above> ?z  if  ?x <boss> ?y, ?y <above> ?z, not(?x <retired> true)
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "algebra/rules/background.hpp"

namespace rifd2rme {

/// A pattern. With three terms, that of a triple matches in any graph.
struct Atom {
  std::string relation;  ///< Empty for a triple.
  Expressions terms;     ///< Each is a constant or a variable.

  [[nodiscard]] Topic topic() const { return Topic::of(relation, terms); }
};

/// It holds if its atoms and tests do, and none of its negations. Literals match by value. A
/// variable is spelt as in the first atom that has it, and belongs to the outermost such body.
struct Body {
  std::vector<Atom> atoms;
  Expressions tests;
  std::vector<Body> negations;
};

/// Calls `visit(atom, is_negated)` at any depth.
template <typename Visit>
void for_each_atom(const Body& body, const Visit& visit, bool is_negated = false) {
  for (const Atom& atom : body.atoms) visit(atom, is_negated);
  for (const Body& negation : body.negations) for_each_atom(negation, visit, true);
}

/// Calls `visit` with each term and test at any depth. `B` is `Body`, const or not.
template <typename B, typename Visit>
void for_each_body_expression(B& body, const Visit& visit) {
  for (auto& atom : body.atoms) {
    for (auto& term : atom.terms) visit(term);
  }
  for (auto& test : body.tests) visit(test);
  for (B& negation : body.negations) for_each_body_expression(negation, visit);
}

/// `?n = count(?x)`
struct Aggregation {
  Expression result;  ///< A variable that only the head has.
  Expression call;    ///< Its arguments are variables of the body.
};

struct DataRule {
  Statement head;  ///< It has variables in place of cells, and no filter.
  Body body;
  std::size_t variables = 0;  ///< They are numbered from 0.
  /// They range over the solutions that agree in the head's other variables.
  std::vector<Aggregation> aggregations;

  // `stratify` sets these.
  std::size_t stratum = 0;    ///< All that it negates or aggregates is concluded in lower ones.
  std::size_t component = 0;  ///< Rules of one component depend on each other.
  bool is_recursive = false;

  std::string obstacle;  ///< Why it does not unfold, where that has been tried.

  /// Whether its conclusions may have terms that its premises have not.
  [[nodiscard]] bool makes_terms() const;
};

struct DataProgram {
  std::vector<DataRule> rules;       ///< Once stratified, each component follows those it reads.
  std::vector<DataRule> idle_rules;  ///< Those that match what nothing gives.
  std::shared_ptr<const Background> background = std::make_shared<const Background>();
  TrivialTriples trivial;
};

/// Puts a term in the place of each variable for which `term_of` gives one.
void substitute_variables(Expression& expression,
                          const std::function<const Expression*(std::size_t)>& term_of);

}  // namespace rifd2rme
