#include "sparql/evaluation/evaluator.hpp"

#include <algorithm>
#include <utility>

#include "sparql/evaluation/grouping.hpp"
#include "sparql/evaluation/modifiers.hpp"
#include "sparql/evaluation/paths.hpp"

namespace rifd2rme::sparql {
namespace {

bool stop_at_once(const Solution& /*solution*/) { return false; }

}  // namespace

Evaluator::Evaluator(const Query& query, Dataset& dataset, Context& context)
    : query_(&query),
      dataset_(&dataset),
      context_(&context),
      expressions_(context, [this](const Pattern& pattern,
                                   const Solution& solution) { return exists(pattern, solution); }),
      claim_(context.budget) {}

bool Evaluator::exists(const Pattern& pattern, const Solution& solution) {
  const TermId graph = formula_graph_;
  const bool found = !run(pattern, solution, {graph, &solution}, stop_at_once);
  formula_graph_ = graph;
  return found;
}

bool Evaluator::holds(const std::vector<Expression>& tests, const Solution& solution, Scope scope) {
  formula_graph_ = scope.graph;
  return expressions_.all_hold(tests, solution);
}

void Evaluator::select(const Pattern& pattern, const Emit& emit) {
  produce(pattern, unbound, emit);
}

void Evaluator::produce(const Pattern& pattern, TermId graph, const Emit& emit) {
  const Solution empty(query_->names.size());
  const auto run_part = [&](const Emit& take) {
    run(pattern.parts[0], empty, {graph}, [&](const Solution& solution) {
      formula_graph_ = graph;
      return take(solution);
    });
  };
  if (pattern.kind == Pattern::Kind::select) {
    apply_modifiers(pattern, run_part, expressions_, *context_, emit);
  } else if (pattern.kind == Pattern::Kind::group) {
    Variables named = scope_of(pattern.parts[0]);
    std::erase_if(named, [&](Variable one) { return query_->names[one].empty(); });
    Grouping groups(pattern, std::move(named), expressions_, *context_);
    run_part([&](const Solution& solution) {
      groups.add(solution);
      return true;
    });
    groups.finish(empty.size(), emit);
  } else if (pattern.kind == Pattern::Kind::values) {
    Solution solution = empty;
    for (const std::vector<Result>& row : pattern.rows) {
      for (std::size_t i = 0; i < row.size(); ++i)
        solution[pattern.variables[i]] = row[i] ? context_->intern(*row[i]) : unbound;
      emit(solution);
    }
  } else {
    run(pattern, empty, {graph}, emit);
  }
}

SolutionTable& Evaluator::table_of(const Pattern& pattern, TermId graph) {
  if (const auto known = tables_.find({&pattern, graph}); known != tables_.end())
    return known->second;
  Variables variables = scope_of(pattern);
  for (const Aggregate& aggregate : pattern.aggregates) variables.insert(aggregate.result);
  SolutionTable& table =
      tables_.try_emplace({&pattern, graph}, variables, context_->budget).first->second;
  produce(pattern, graph, [&](const Solution& solution) {
    table.add(solution);
    return true;
  });
  return table;
}

bool Evaluator::run_basic(const Pattern& pattern, const Solution& input, Scope scope,
                          const Emit& emit) {
  constexpr std::size_t bytes_a_quad = 4096;
  std::vector<bool> places;
  for (const Variable variable : pattern.certain) places.push_back(input[variable] != unbound);
  Matcher& matcher = matchers_[{&pattern, scope.graph}][places];
  if (!matcher) {
    claim_.add(pattern.quads.size() * bytes_a_quad);
    BasicPattern basic{pattern.quads,        pattern.certain,       pattern.needed,
                       pattern.restrictions, pattern.is_summarised, pattern.summed};
    std::erase_if(basic.bound, [&](Variable one) { return input[one] == unbound; });
    matcher = dataset_->prepare(std::move(basic), scope.graph);
  }
  return matcher(input, emit);
}

bool Evaluator::run_in_graphs(const Pattern& pattern, const Solution& input, Scope scope,
                              const Emit& emit) {
  const PatternTerm& name = pattern.slots[0];
  const auto run_in = [&](TermId graph) {
    Solution merged;
    return run(pattern.parts[0], input, {graph, scope.fixed}, [&](const Solution& solution) {
      merged = solution;
      return (!name.constant && !unify(merged[name.variable], graph)) || emit(merged);
    });
  };
  const TermId given = name.constant ? context_->intern(*name.constant) : input[name.variable];
  if (given == unbound) return std::ranges::all_of(dataset_->named_graphs(), run_in);
  return !dataset_->is_named_graph(given) || run_in(given);
}

bool Evaluator::step(const Pattern& pattern, const Solution& left, Scope scope, const Emit& emit) {
  if (pattern.kind == Pattern::Kind::filter)
    return !holds(pattern.expressions, left, scope) || emit(left);
  if (pattern.kind == Pattern::Kind::minus)
    return !table_of(pattern.parts[1], scope.graph).join(left, stop_at_once, true) || emit(left);
  if (pattern.kind == Pattern::Kind::extend) {
    Solution extended = left;
    expressions_.next_solution();
    formula_graph_ = scope.graph;
    for (std::size_t i = 0; i < pattern.variables.size(); ++i) {
      if (!unify(extended[pattern.variables[i]],
                 expressions_.term(pattern.expressions[i], extended)))
        return true;
    }
    return emit(extended);
  }
  bool has_match = false;
  return run(pattern.parts[1], left, scope,
             [&](const Solution& both) {
               if (!holds(pattern.expressions, both, scope)) return true;
               has_match = true;
               return emit(both);
             }) &&
         (has_match || emit(left));
}

// These operators can tell a bound variable from an unbound one. So they see only those terms of
// the input that their first part is sure to bind, and the rest is joined afterwards.
bool Evaluator::run_shielded(const Pattern& pattern, const Solution& input, Scope scope,
                             const Emit& emit) {
  Solution seen = scope.fixed == nullptr ? Solution(input.size()) : *scope.fixed;
  for (const Variable variable : pattern.certain) seen[variable] = input[variable];
  Solution merged;
  const Emit rejoin = [&](const Solution& solution) {
    merged = solution;
    for (std::size_t i = 0; i < input.size(); ++i) {
      if (!unify(merged[i], input[i])) return true;
    }
    return emit(merged);
  };
  const Emit& take = seen == input ? emit : rejoin;
  return run(pattern.parts[0], seen, scope,
             [&](const Solution& left) { return step(pattern, left, scope, take); });
}

bool Evaluator::run(const Pattern& pattern, const Solution& input, Scope scope, const Emit& emit) {
  context_->budget.spend();
  switch (pattern.kind) {
    case Pattern::Kind::basic: return run_basic(pattern, input, scope, emit);
    case Pattern::Kind::path:
      return PathWalker(*dataset_, scope.graph, *context_).match(pattern, input, emit);
    case Pattern::Kind::join:
      return run(pattern.parts[0], input, scope,
                 [&](const Solution& left) { return run(pattern.parts[1], left, scope, emit); });
    case Pattern::Kind::union_of:
      return std::ranges::all_of(
          pattern.parts, [&](const Pattern& part) { return run(part, input, scope, emit); });
    case Pattern::Kind::graph: return run_in_graphs(pattern, input, scope, emit);
    case Pattern::Kind::values:
    case Pattern::Kind::group:
    case Pattern::Kind::select: return table_of(pattern, scope.graph).join(input, emit);
    default: return run_shielded(pattern, input, scope, emit);
  }
}

}  // namespace rifd2rme::sparql
