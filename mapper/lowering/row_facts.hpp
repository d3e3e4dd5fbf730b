// The facts that tie an executable rule to the tables, columns and keys that it reads. With them,
// `owl` and `shacl` carry the schema's constraints over to the graph.
#pragma once

#include "algebra/join_chain.hpp"
#include "kb/fact.hpp"
#include "mapper/rival_rules.hpp"

namespace rifd2rme {

/// A triple's rule, with the constants that stand for it in `rm:produces`.
struct ReflectedRule {
  const Statement* statement = nullptr;
  const JoinChain* chain = nullptr;
  Value number;
  Value subject;
  Value object;
};

std::vector<Predicate> row_fact_predicates();
void add_row_facts(const ReflectedRule& rule, const RivalRules& rivals, std::vector<Fact>& facts);

}  // namespace rifd2rme
