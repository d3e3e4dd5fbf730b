#include "sparql/answer.hpp"

#include <fmt/core.h>

#include "database/database_error.hpp"
#include "sparql/evaluation/evaluator.hpp"

namespace rifd2rme::sparql {
namespace {

/// A triple with an unbound variable, or a term where RDF allows none, is left out.
void construct(const Query& query, const Solution& solution, std::size_t number, Answer& result) {
  Solution triple;
  for (const QuadPattern& pattern : query.construction) {
    triple.clear();
    for (const PatternTerm& slot : pattern) {
      if (!slot.constant) {
        triple.push_back(solution[slot.variable]);
      } else if (slot.constant->is_local()) {
        triple.push_back(result.context->intern(Value::local(
            fmt::format("{}n{}", number, slot.constant->text()), slot.constant->scope())));
      } else {
        triple.push_back(result.context->intern(*slot.constant));
      }
    }
    if (std::ranges::count(triple, unbound) == 0 && !result[triple[0]].is_literal() &&
        result[triple[1]].is_iri())
      result.rows->insert(triple);
  }
}

/// The triples of each resource, and of the blank nodes that they lead to.
void describe(TermRows& resources, Dataset& dataset, Answer& result) {
  for (std::size_t i = 0; i < resources.size(); ++i) {
    const TermId subject = resources[i][0];
    if (subject == unbound || result[subject].is_literal()) continue;
    dataset.match({subject, unbound, unbound}, unbound, [&](const Solution& triple) {
      result.rows->insert(triple);
      if (result[triple[2]].is_local()) resources.insert({&triple[2], 1});
      return true;
    });
  }
}

void fill(const Query& query, GraphSource& source, Answer& result) {
  Context& context = *result.context;
  Dataset dataset(source, query, context);
  TermRows resources(1, context.budget);
  for (const Value& resource : query.described)
    resources.insert(Solution{context.intern(resource)});
  Solution row;
  std::size_t count = 0;
  Evaluator(query, dataset, context).select(query.pattern, [&](const Solution& solution) {
    project(solution, query.pattern.variables, row);
    if (query.form == Query::Form::construct) {
      construct(query, solution, ++count, result);
    } else if (query.form == Query::Form::describe) {
      for (const TermId& term : row) resources.insert({&term, 1});
    } else {
      result.rows->add(row);
    }
    return true;
  });
  describe(resources, dataset, result);
}

}  // namespace

Answer answer(const Query& query, const SourceOpener& open, std::unique_ptr<Context> context) {
  Answer result{.context = std::move(context), .form = query.form, .prefixes = query.prefixes};
  for (const Variable variable : query.pattern.variables)
    result.columns.push_back(query.names[variable]);
  if (query.makes_a_graph()) result.columns = {"subject", "predicate", "object"};
  try {
    retry_on_conflict([&] {
      result.context->budget.check_time();
      result.rows = std::make_unique<TermRows>(result.columns.size(), result.context->budget);
      const std::unique_ptr<GraphSource> source = open(*result.context);
      fill(query, *source, result);
      source->confirm();
    });
  } catch (const Error&) {
    // A database that was stopped at the deadline says so in its own words.
    result.context->budget.check_time();
    throw;
  }
  return result;
}

}  // namespace rifd2rme::sparql
