// Evaluates an expression on a solution, or on the row of a branch (section 17).
#pragma once

#include <unordered_set>

#include "sparql/execution/term_maker.hpp"
#include "sparql/functions/type_faults.hpp"

namespace rifd2rme::sparql {

/// What all expressions of a running query share.
struct Evaluation {
  Budget* budget = nullptr;
  TypeFaults* faults = nullptr;
  std::uint64_t solutions = 0;  ///< With each step of this, BNODE gives other nodes for its labels.
  std::uint64_t blank_nodes = 0;
};

class CompiledExpression {
 public:
  /// All three must outlive it. `row` is needed if the expression has cells.
  CompiledExpression(const Expression& expression, Evaluation& evaluation,
                     const CurrentRow* row = nullptr);

  /// Null for an error. It is valid until the next call, and while the solution is.
  const Value* value(const Solution& solution);

  /// Whether its effective boolean value is true.
  bool holds(const Solution& solution);

  /// Sets `term` to the value, or to nothing.
  void assign(const Solution& solution, Result& term);

 private:
  enum class Form : std::uint8_t {
    constant,
    variable,
    mapped_term,
    condition,
    call,
    any,
    all,
    in,
    in_set,
    choice,
    coalesce,
    bound,
    blank_node
  };

  static Form form_of(const Expression& expression);
  const Value* call(const Solution& solution);
  const Value* connective(const Solution& solution);
  const Value* membership(const Solution& solution);
  const Value* blank_node(const Solution& solution);
  void note_outcome(bool fits);

  const Expression* expression_;
  Evaluation* evaluation_;
  Form form_;
  std::vector<CompiledExpression> operands_;
  std::vector<const Value*> arguments_;
  std::optional<TermMaker> maker_;
  const Field* field_ = nullptr;
  std::unordered_set<Value, ValueHash> constants_;
  TypeFaults::Call* outcomes_ = nullptr;
  bool is_equality_ = false;
  bool is_costly_ = false;
  Value result_;
};

std::vector<CompiledExpression> compile(const Expressions& expressions, Evaluation& evaluation,
                                        const CurrentRow* row = nullptr);

bool all_hold(std::vector<CompiledExpression>& tests, const Solution& solution);

}  // namespace rifd2rme::sparql
