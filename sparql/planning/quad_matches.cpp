#include "sparql/planning/quad_matches.hpp"

#include <algorithm>

#include "algebra/splitter/filter_sql.hpp"
#include "sparql/functions/functions.hpp"
#include "sparql/functions/operators.hpp"
#include "sparql/planning/derived_tables.hpp"
#include "sparql/planning/term_identity.hpp"
#include "sparql/planning/translator.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

/// A quad as the source has it, with the graphs that it may be in if those are not all.
struct SourceQuad {
  QuadPattern quad;
  std::optional<std::vector<Value>> graphs;
};

std::vector<SourceQuad> source_quads(const QuadPattern& quad, const Dataset& dataset,
                                     Planning& planning) {
  if (quad.size() > Statement::graph)
    return {{quad, dataset.is_chosen() ? std::optional(dataset.named_graphs) : std::nullopt}};
  if (!dataset.is_chosen() && !planning.rules.unites_graphs) return {{quad}};
  QuadPattern in_graph = quad;
  in_graph.push_back({.variable = planning.new_variable()});
  if (dataset.is_chosen()) return {{in_graph, dataset.default_graphs}};
  return {{quad}, {in_graph}};
}

bool matches_only_itself(const Value& constant, const Planning& planning) {
  return has_one_spelling(constant) ||
         (planning.rules.is_strict && constant.type() != Datatype::lang_string);
}

Expression is_in(Expression term, const std::vector<Value>& constants) {
  Expression test = call_of("ONE OF", std::move(term));
  for (const Value& constant : constants) test.arguments.push_back(Expression::of(constant));
  return test;
}

/// A rule's test as a condition that means the same wherever it is put. Nothing if SQL has none.
std::optional<Expression> as_condition(const Expression& test, const Dialect& dialect) {
  if (test.is_sql_condition()) return test;
  if (test.is(Operator::has_value) && test.arguments[0].is_cell())
    return is_not_null(test.arguments[0]);
  Expressions cells;
  const std::optional<sql::Expression> written =
      filter_as_sql(test, dialect, [&](const Expression& cell) {
        cells.push_back(cell);
        return stand_in(cell, cells.size() - 1);
      });
  return written ? std::optional(condition_from(*written, cells)) : std::nullopt;
}

void add_rule_filter(const Expression& filter, const Dialect& dialect, Branch& branch) {
  Expression open{Operator::all};
  for (const Expression& test : conjuncts_of(filter)) {
    if (const std::optional<Expression> condition = as_condition(test, dialect)) {
      branch.require(*condition);
      continue;
    }
    open.arguments.push_back(test);
    if (const auto part =
            part_for_sql(test, dialect, [](const Expression& /*cell*/) { return true; }))
      branch.require(as_condition(*part, dialect).value());
  }
  if (!open.arguments.empty()) branch.rule_filter = std::move(open);
}

/// The rule's rows, with its terms bound to the numbers of their positions.
Branch branch_of(const IndexedRule& rule, Planning& planning) {
  const Dialect& dialect = planning.source->dialect();
  const Statement& statement = rule.statement();
  Branch branch;
  JoinChain chain = JoinChain::of(rule.construct.input);
  for (JoinStep& step : chain.steps) {
    if (!step.is_optional())
      std::ranges::move(std::exchange(step.join.conditions, {}), std::back_inserter(chain.filter));
    for (Expression& condition : step.join.conditions)
      condition = as_condition(condition, dialect).value();
  }
  branch.rows.steps = std::move(chain.steps);
  for (const Expression& condition : chain.filter) add_rule_filter(condition, dialect, branch);
  for (const Expression* cell : statement.needed_cells()) {
    if (!cell->description().not_null && !cell->is_sql_condition())
      branch.require(is_not_null(*cell));
  }
  if (statement.filter) add_rule_filter(*statement.filter, dialect, branch);

  for (std::size_t position = 0; position < statement.terms.size(); ++position) {
    const Expression& term = statement.terms[position];
    const TermShape* shape =
        planning.source->dictionary() == nullptr ? &rule.shapes.at(position) : nullptr;
    const Expression& own = branch.bindings[position].term =
        term.is_constant() ? term : Expression{MappedTerm{&statement, position, shape}, {term}};
    if (contains(term, Operator::coalesce) || contains(term, Operator::each))
      branch.tests.push_back(call_of("BOUND", own));
  }
  return with_new_aliases(std::move(branch), planning);
}

Branch match_of(const IndexedRule& rule, const SourceQuad& wanted, const SharedConstants& shared,
                Planning& planning) {
  Branch branch = branch_of(rule, planning);
  const Bindings terms = std::exchange(branch.bindings, {});
  for (std::size_t position = 0; position < wanted.quad.size() && !branch.is_empty(); ++position) {
    const PatternTerm& slot = wanted.quad[position];
    const Expression& term = terms.at(position).term;
    const std::size_t tests_before = branch.tests.size();
    if (slot.constant) {
      const bool is_itself = matches_only_itself(*slot.constant, planning);
      add_test(branch,
               call_of(is_itself ? "SAMETERM" : "SAME VALUE", term, Expression::of(*slot.constant)),
               planning);
      const bool has_one_form =
          is_itself || (template_of(term) != nullptr &&
                        cells_of(term).front().description().kind == SqlKind::integer);
      if (branch.tests.size() == tests_before && has_one_form)
        std::ranges::move(revealed_cells(term, planning), std::back_inserter(branch.fixed));
      if (shared.contains(*slot.constant))
        branch.bindings.try_emplace(shared.at(*slot.constant), Binding{term});
    } else if (const auto [known, is_new] =
                   branch.bindings.try_emplace(slot.variable, Binding{term});
               !is_new) {
      add_test(branch, call_of("SAMETERM", known->second.term, term), planning);
    }
    if (position == Statement::graph && wanted.graphs)
      add_test(branch, is_in(term, *wanted.graphs), planning);
  }
  return branch;
}

Pattern held_matches(SourceQuad wanted, Planning& planning) {
  Expressions tests;
  for (PatternTerm& slot : wanted.quad) {
    if (!slot.constant || matches_only_itself(*slot.constant, planning)) continue;
    const Expression constant = Expression::of(*slot.constant);
    slot = {.variable = planning.new_variable()};
    tests.push_back(call_of("SAME VALUE", variable_named(slot.variable), constant));
  }
  const PatternTerm& graph = wanted.quad.back();
  if (wanted.graphs)
    tests.push_back(
        is_in(graph.constant ? Expression::of(*graph.constant) : variable_named(graph.variable),
              *wanted.graphs));
  return filtered({op::Held{std::move(wanted.quad)}}, std::move(tests));
}

}  // namespace

SharedConstants shared_constants_of(const std::vector<QuadPattern>& quads, Planning& planning) {
  std::set<Value> subjects;
  SharedConstants shared;
  for (const QuadPattern& quad : quads) {
    const std::optional<Value>& subject = quad[Statement::subject].constant;
    if (subject && !subjects.insert(*subject).second && !shared.contains(*subject))
      shared[*subject] = planning.new_variable();
  }
  return shared;
}

QuadMatches matches_of(const QuadPattern& quad, const SharedConstants& shared,
                       const Dataset& dataset, Planning& planning) {
  QuadMatches matches{variables_of(quad)};
  for (const SourceQuad& wanted : source_quads(quad, dataset, planning)) {
    const RuleIndex& rules =
        *planning.plan().rules.emplace_back(planning.source->rules_for(wanted.quad));
    planning.budget->spend(rules.all().size());
    WantedTerms constants;
    for (const PatternTerm& slot : wanted.quad)
      constants.push_back(slot.constant && planning.source->dictionary() == nullptr &&
                                  matches_only_itself(*slot.constant, planning)
                              ? slot.constant
                              : std::nullopt);
    for (const IndexedRule* rule : rules.candidates(constants)) {
      Branch branch = match_of(*rule, wanted, shared, planning);
      if (branch.is_empty()) continue;
      if (wanted.quad.size() > quad.size()) require_valid_terms(branch, planning);

      matches.branches.push_back(std::move(branch));
    }

    const QuadSource::Holding holding = planning.source->holding(wanted.quad);
    if (holding == QuadSource::Holding::none) continue;
    matches.held.push_back(held_matches(wanted, planning));
    const bool hides_terms =
        scope_of(matches.held.back()) != variables_of(quad) || planning.rules.unites_graphs;
    matches.may_held_repeat =
        matches.may_held_repeat || hides_terms || holding == QuadSource::Holding::overlapping;
  }
  const std::optional<Value>& subject = quad[Statement::subject].constant;
  if (subject && shared.contains(*subject) && matches.held.empty())
    matches.variables.insert(shared.at(*subject));
  for (Branch& branch : matches.branches) branch.keep(matches.variables);
  return matches;
}

void require_valid_terms(Branch& branch, Planning& planning) {
  for (const auto& [variable, binding] :
       planning.rules.skips_errors ? branch.bindings : Bindings()) {
    const Narrowing valid = is_valid(binding.term, planning);
    branch.require(valid.condition);
    if (!valid.is_exact) add_once(branch.tests, call_of("BOUND", binding.term));
  }
}

}  // namespace rifd2rme::sparql
