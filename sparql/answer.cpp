#include "sparql/answer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "database/database_error.hpp"
#include "sparql/execution/batch.hpp"
#include "sparql/planning/planner.hpp"

namespace rifd2rme::sparql {
namespace {

/// A solution of these is a triple.
const VariableList triple_variables{0, 1, 2};

void give(const Solution& solution, const VariableList& variables, std::vector<const Value*>& row,
          const RowSink& take) {
  row.clear();
  for (const Variable variable : variables)
    row.push_back(solution[variable] ? &*solution[variable] : nullptr);
  take(row);
}

/// A triple with an unbound variable, or a term where RDF allows none, is left out.
bool construct(const Query& query, const Producer& solutions, const Emit& emit) {
  Solution triple(triple_variables.size());
  std::uint64_t count = 0;
  return solutions({}, [&](const Solution& solution) {
    ++count;
    return std::ranges::all_of(query.construction, [&](const QuadPattern& pattern) {
      for (const std::size_t position : triple_variables) {
        const PatternTerm& slot = pattern[position];
        const bool is_new = slot.constant && slot.constant->is_local();
        if (is_new)
          triple[position] = Value::local(fmt::format("{}n{}", count, slot.constant->text()),
                                          slot.constant->scope());
        if (!is_new) triple[position] = slot.constant ? slot.constant : solution[slot.variable];
      }
      return !triple[0] || !triple[1] || !triple[2] || triple[0]->is_literal() ||
             !triple[1]->is_iri() || emit(triple);
    });
  });
}

/// The triples of each resource, and of the blank nodes that they lead to.
void describe(const Query& query, const Producer& solutions, Execution& execution,
              const SqlTracer& trace, const Emit& emit) {
  Claim claim(*execution.budget);
  PackedSet resources(claim);
  std::string bytes;
  const auto add = [&](const Result& term) {
    bytes.clear();
    if (term && !term->is_literal()) pack_term(bytes, &*term);
    if (!bytes.empty()) resources.insert(bytes);
  };
  std::ranges::for_each(query.described, add);
  solutions({}, [&](const Solution& solution) {
    for (const Variable variable : query.projected) add(solution[variable]);
    return true;
  });

  const Query of_all{.pattern = {op::Basic{{{{.variable = 0}, {.variable = 1}, {.variable = 2}}}}},
                     .projected = triple_variables,
                     .names = {"s", "p", "o"},
                     .from = query.from,
                     .from_named = query.from_named};
  for (std::size_t done = 0; done < resources.size();) {
    op::Values subjects{{0}};
    for (; done < resources.size() && subjects.rows.size() < max_looked_up; ++done) {
      std::string_view packed = resources[done];
      unpack_term(packed, subjects.rows.emplace_back(1).front());
    }
    Query about = of_all;
    about.pattern = joined({std::move(subjects)}, of_all.pattern);
    const std::shared_ptr<const Plan> plan =
        make_plan(about, *execution.source, execution.rules, *execution.budget);
    Execution own(*plan, *execution.source, execution.rules, *execution.budget, trace);
    producer_of(plan->pattern, {{0, 1, 2}}, own)({}, [&](Solution& triple) {
      if (triple[2].value().is_local()) add(triple[2]);
      return emit(triple);
    });
  }
}

void answer_from(const Query& query, QuadSource& source, const AnswerOptions& options,
                 Budget& budget, const RowSink& take, Diagnostics& warnings) {
  const bool may_be_kept = !options.plan_name.empty() && !query.reads_the_clock;
  std::shared_ptr<const Plan> plan = may_be_kept ? source.kept_plan(options.plan_name) : nullptr;
  if (!plan) plan = make_plan(query, source, options.rules, budget);
  if (may_be_kept) source.keep_plan(options.plan_name, plan);

  Execution execution(*plan, source, options.rules, budget, options.trace);
  execution.width = std::max(execution.width, triple_variables.size());
  const Producer solutions =
      producer_of(plan->pattern, {{query.projected.begin(), query.projected.end()}}, execution);
  std::vector<const Value*> row;
  const Emit emit = [&](const Solution& solution) {
    give(solution, query.makes_a_graph() ? triple_variables : query.projected, row, take);
    return true;
  };
  if (query.form == Query::Form::construct) {
    each_once([&](const Emit& each) { return construct(query, solutions, each); }, triple_variables,
              false, execution, emit);
  } else if (query.form == Query::Form::describe) {
    describe(query, solutions, execution, options.trace, emit);
  } else {
    solutions({}, emit);
  }
  source.finish(warnings);
  for (const Diagnostic& warning : execution.faults.warnings()) warnings.add(warning);
}

}  // namespace

std::vector<std::string> columns_of(const Query& query) {
  if (query.makes_a_graph()) return {"subject", "predicate", "object"};
  std::vector<std::string> names;
  names.reserve(query.projected.size());
  for (const Variable variable : query.projected) names.push_back(query.names[variable]);
  return names;
}

void answer(const Query& query, const SourceOpener& open, const AnswerOptions& options,
            Budget& budget, const RowSink& take, Diagnostics& warnings) try {
  bool has_begun = false;
  const RowSink give_row = [&](Row row) {
    has_begun = true;
    take(row);
  };
  retry_on_conflict([&] {
    budget.check_time();
    try {
      answer_from(query, *open(budget), options, budget, give_row, warnings);
    } catch (const DatabaseError& error) {
      if (!has_begun) throw;
      throw Error(error.what(), error.diagnostic().hint);
    }
  });
} catch (const Error&) {
  // A database that was stopped at the deadline says so in its own words.
  budget.check_time();
  throw;
}

}  // namespace rifd2rme::sparql
