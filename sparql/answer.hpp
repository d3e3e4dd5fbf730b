// Answers a query in any of the four forms (section 16).
#pragma once

#include <span>

#include "sparql/execution/connection.hpp"
#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// A solution's terms for the projected variables, of which one that is unbound is null, or the
/// terms of a triple. ASK has one row for true. They are valid only during the call.
using Row = std::span<const Value* const>;
using RowSink = std::function<void(Row)>;

struct AnswerOptions {
  QueryRules rules;
  SqlTracer trace;

  /// If not empty, the source may keep the plan under this name. It must tell the whole query.
  std::string plan_name;
};

/// The names of a row's terms.
std::vector<std::string> columns_of(const Query& query);

/// Gives each row to `take` as it is found. `warnings` get the database's, and those about types.
void answer(const Query& query, const SourceOpener& open, const AnswerOptions& options,
            Budget& budget, const RowSink& take, Diagnostics& warnings);

}  // namespace rifd2rme::sparql
