// How the operators of a plan run. Each pushes its solutions to the one above it.
//
// A join gathers a batch of solutions from its first input, and asks the second only for those that
// have the batch's terms. Such *look-ups* pass down to the branches, which put them into their SQL.
#pragma once

#include <map>

#include "sparql/execution/compiled_expression.hpp"
#include "sparql/execution/connection.hpp"
#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// Takes solutions until it returns false. So does each function that feeds one. It may bind more
/// variables, if it unbinds them again.
using Emit = std::function<bool(Solution&)>;

/// A solution that binds one of these variables to none of its terms may be left out.
using LookUps = std::map<Variable, std::vector<Value>>;

/// It is not called again while it runs.
using Producer = std::function<bool(const LookUps&, const Emit&)>;

/// What the operators of one running query share.
struct Execution {
  Execution(const Plan& plan, QuadSource& from, const QueryRules& given_rules, Budget& limits,
            SqlTracer trace)
      : source(&from),
        rules(given_rules),
        budget(&limits),
        width(plan.variable_count),
        faults(plan.faults),
        evaluation{&limits, &faults},
        connection(from.reader(), from.dialect(), limits, std::move(trace)),
        outer(width) {}
  Execution(const Execution&) = delete;
  Execution& operator=(const Execution&) = delete;
  ~Execution() = default;

  QuadSource* source;
  QueryRules rules;
  Budget* budget;
  std::size_t width;  ///< Of a solution.
  TypeFaults faults;
  Evaluation evaluation;
  Connection connection;
  Solution outer;  ///< The terms that lateral joins have at hand.
};

/// What is asked of a producer.
struct Demand {
  Variables needed;
  bool may_stop = false;  ///< Whether its solutions may be refused before the last.
};

/// The pattern and the execution must outlive it.
Producer producer_of(const Pattern& planned, const Demand& demand, Execution& execution);

/// Those for these variables.
LookUps only_for(const Variables& variables, LookUps look_ups);

// Those that have a file of their own.

Producer branch_reader(const Branch& branch, const Demand& demand, Execution& execution);
Producer joiner(const Pattern& join, const Demand& demand, Execution& execution);
Producer grouper(const Pattern& group, Execution& execution);
Producer sorter(const Pattern& order, const Demand& demand, Execution& execution);
Producer path_walker(const Pattern& reach, const Demand& demand, Execution& execution);

/// Emits the solutions that were packed into the file.
bool replay(PackedFile file, const VariableList& variables, Execution& execution, const Emit& emit);

/// Each combination of terms for the variables once, within the budget. `input` runs once.
bool each_once(const std::function<bool(const Emit&)>& input, const VariableList& variables,
               bool keeps_order, Execution& execution, const Emit& emit);

}  // namespace rifd2rme::sparql
