// The schema extractor: the a-priori knowledge base of a schema (the paper's Algorithm 1).
#pragma once

#include <vector>

#include "database/schema.hpp"
#include "kb/fact.hpp"

namespace rifd2rme {

/// Table by table, each with its columns in order.
std::vector<Fact> extract_facts(const Schema& schema);

/// The predicates of those facts.
std::vector<Predicate> schema_predicates();

}  // namespace rifd2rme
