// Tells how a fact of a fixpoint follows from rows and axioms, or which fact a rule lacks.
//
// A fact's round is the height of its shortest proof. So the proof is found from the top: some rule
// concludes the fact from premises of earlier rounds, and each of those has a proof in turn.
#pragma once

#include <map>

#include "algebra/fixpoint/evaluation.hpp"
#include "mapper/explain/row_search.hpp"

namespace rifd2rme {

/// What the prover leaves to its caller. Either may be empty.
struct ProofLeaves {
  std::function<Explanation(const ExecutableRule&)> rule;
  std::function<Explanation(const Fact&)> background;
};

class Prover {
 public:
  /// The store has been evaluated.
  Prover(const Fixpoint& plan, fixpoint::TupleStore& store, Database& database,
         ProofLeaves leaves = {});

  /// Nothing if the triple is not there. Three terms match in any graph.
  std::optional<Explanation> prove(const std::vector<Value>& triple);
  /// The rows of the database that these facts rest on, as a message names them.
  std::string rows_behind(const std::vector<fixpoint::MatchedRow>& facts);

  /// The parts of the rule's condition that can hold together, and the first that cannot. `wanted`
  /// is the triple that it is to conclude, or empty. Nothing if its head cannot give that.
  std::optional<std::vector<Explanation>> explain_miss(const DataRule& rule,
                                                       const std::vector<Value>& wanted);
  /// A conclusion of the rule, as text.
  std::optional<std::string> example_of(const DataRule& rule);

 private:
  /// One use of a rule.
  struct Step {
    const DataRule* rule = nullptr;
    std::vector<fixpoint::TermId> registers;
    std::vector<fixpoint::MatchedRow> premises;  ///< For an aggregate, the solutions.
    std::uint64_t cost = UINT64_MAX;             ///< The sum of the premises' rounds.
  };
  using Bindings = std::map<std::size_t, fixpoint::TermId>;

  [[nodiscard]] Fact fact_at(fixpoint::MatchedRow row) const;
  /// Nothing if the head cannot give these terms.
  std::optional<Bindings> bindings_for(const Statement& head, const std::vector<Value>& terms);
  /// Calls `visit` for each match, until it returns false.
  void solve(
      fixpoint::MatchRequest request, const Bindings& given, fixpoint::Round before,
      const std::function<bool(const fixpoint::MatchPlan&, const fixpoint::BodyMatcher&)>& visit);
  /// Those of the body's first match.
  std::vector<Explanation> facts_matching(const Body& body, std::size_t variables);
  Step last_step(const Fact& fact, fixpoint::Round round);
  void try_rule(const DataRule& rule, const Fact& fact, fixpoint::Round round, Step& best);
  /// With the rule that reads it.
  std::pair<RowFinding, const ExecutableRule*> find_row(const Fact& fact);
  Explanation explain(fixpoint::MatchedRow row, std::size_t depth);
  void add_step(const Step& step, std::size_t depth, Explanation& node);
  [[nodiscard]] Explanation rule_node(const ExecutableRule& rule) const;
  [[nodiscard]] Body filled(Body body, const std::vector<fixpoint::TermId>& registers) const;

  const Fixpoint* plan_;
  fixpoint::TupleStore* store_;
  Database* database_;
  ProofLeaves leaves_;
  RuleIndex inputs_;
  TopicIndex<const DataRule*> rules_;
  std::set<std::pair<const fixpoint::TupleTable*, fixpoint::RowNumber>> explained_;
};

}  // namespace rifd2rme
