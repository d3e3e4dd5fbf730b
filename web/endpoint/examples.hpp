// Queries for a visitor to start from.
#pragma once

#include "kb/namespaces.hpp"
#include "mapper/rule_index.hpp"
#include "web/endpoint/vocabulary.hpp"

namespace rifd2rme {

struct Example {
  std::string title;
  std::string query;
};

/// A table for each of the mapping's first classes, and then some that suit any graph. Each
/// declares the prefixes that it uses.
std::vector<Example> example_queries(std::span<const IndexedRule> rules,
                                     const GraphVocabulary& vocabulary);

}  // namespace rifd2rme
