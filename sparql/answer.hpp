// Answers a query in any of the four forms (section 16).
#pragma once

#include "sparql/evaluation/graph_source.hpp"

namespace rifd2rme::sparql {

/// The whole answer, so that an error comes before any of it is written.
struct Answer {
  std::unique_ptr<Context> context;
  Query::Form form = Query::Form::select;
  std::vector<std::string> columns;
  std::unique_ptr<TermRows> rows;  ///< Solutions or triples. ASK has one row for true.
  Prefixes prefixes;

  [[nodiscard]] const Value& operator[](TermId term) const { return (*context)[term]; }
};

/// `context` has the query's budget.
Answer answer(const Query& query, const SourceOpener& open, std::unique_ptr<Context> context);

}  // namespace rifd2rme::sparql
