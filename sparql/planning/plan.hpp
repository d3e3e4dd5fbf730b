// A query that is ready to run, and what the parts of the planner share while they make it.
#pragma once

#include <deque>

#include "sparql/functions/type_faults.hpp"
#include "sparql/planning/branch.hpp"
#include "sparql/sources/quad_source.hpp"

namespace rifd2rme::sparql {

struct QueryRules {
  bool is_strict = false;  ///< A constant matches only the same term, and dates compare as in XSD.
  bool skips_errors = false;   ///< A statement with a data error is not there.
  bool unites_graphs = false;  ///< With no FROM, the default graph has the triples of all graphs.
};

/// Its leaves are rows, values and held triples.
struct Plan {
  Pattern pattern;
  std::size_t variable_count = 0;
  TypeFaults faults;
  bool rests_on_rows =
      false;  ///< Whether it holds only in the state of the data that it was made in.

  // What its expressions point into.
  std::deque<Table> derived_tables;
  std::vector<std::shared_ptr<const RuleIndex>> rules;
};

class Planning {
 public:
  Planning(Plan& plan, QuadSource& from, const QueryRules& given_rules, Budget& limits)
      : source(&from),
        rules(given_rules),
        budget(&limits),
        values(&from.dialect().values()),
        plan_(&plan) {}

  QuadSource* source;
  QueryRules rules;
  Budget* budget;
  const ValueDialect* values;

  /// A fact may cost a scan, which a pattern that is looked up by its subject cannot afford.
  bool may_ask_for_facts = true;

  [[nodiscard]] Plan& plan() const { return *plan_; }
  Variable new_variable() { return plan_->variable_count++; }
  std::size_t new_alias() { return aliases_++; }

  // Each of these is null where it is not to be had. A plan that uses one rests on the rows.

  DataFacts* facts() {
    plan_->rests_on_rows = plan_->rests_on_rows || may_ask_for_facts;
    return may_ask_for_facts ? source->facts() : nullptr;
  }

  TermDictionary* dictionary() {
    plan_->rests_on_rows = true;
    return source->dictionary();
  }

 private:
  Plan* plan_;
  std::size_t aliases_ = 0;
};

}  // namespace rifd2rme::sparql
