#include "mapper/lowering/list_objects.hpp"

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "algebra/rules/folding.hpp"
#include "kb/namespaces.hpp"

namespace rifd2rme {
namespace {

/// The places of the user's predicates at which a list may stand.
using ListPlaces = std::set<std::pair<std::string, std::size_t>>;

bool may_be_list(const Expression& term, const DataRule& rule, const ListPlaces& places) {
  if (term.variable() == nullptr) return kind_of(term) == TermKind::list;
  if (const auto own = std::ranges::find(rule.aggregations, term, &Aggregation::result);
      own != rule.aggregations.end())
    return own->call.is_call_of(vocabulary::list);
  for (const Atom& atom : rule.body.atoms) {
    for (std::size_t position = 0; position < atom.terms.size(); ++position) {
      if (atom.terms[position] == term && !places.contains({atom.relation, position})) return false;
    }
  }
  return true;
}

ListPlaces list_places_of(const RulePlan& plan) {
  ListPlaces places;
  const auto note = [&](const Statement& fact, const DataRule& rule) {
    for (std::size_t position = 0; position < fact.terms.size() && !fact.relation.empty();
         ++position) {
      if (may_be_list(fact.terms[position], rule, places)) places.emplace(fact.relation, position);
    }
  };
  const DataRule no_rule;
  for (const Construct& construct : plan.constructs) note(construct.statements.front(), no_rule);
  for (std::size_t before = SIZE_MAX; std::exchange(before, places.size()) != places.size();) {
    for (const DataRule& rule : plan.program.rules) note(rule.head, rule);
  }
  return places;
}

}  // namespace

std::vector<Statement> list_statements(const Statement& triple) {
  const auto call = [&](std::string_view function) {
    return Expression::call(function,
                            {triple.terms[Statement::object], triple.terms[Statement::subject],
                             triple.terms[Statement::predicate], Expression::of(Value())});
  };
  std::vector<Statement> statements{triple};
  statements[0].terms[Statement::object] = call(vocabulary::list_head);
  for (const auto& [function, property] :
       {std::pair{vocabulary::list_firsts, "first"}, {vocabulary::list_rests, "rest"}}) {
    const Expression pair{Operator::each, {call(function)}};
    const auto part = [&](int index) {
      return Expression::call(ns::func("get"), {pair, Expression::of(Value::integer(index))});
    };
    Expressions& terms = statements.emplace_back(triple).terms;
    terms[Statement::subject] = part(0);
    terms[Statement::predicate] = Expression::of(Value::iri(ns::rdf(property)));
    terms[Statement::object] = part(1);
  }
  return statements;
}

void expand_list_objects(RulePlan& plan) {
  const ListPlaces places = list_places_of(plan);
  std::vector<DataRule>& rules = plan.program.rules;
  for (std::size_t number = 0, count = rules.size(); number < count; ++number) {
    const Statement& head = rules[number].head;
    if (!head.is_triple() || !may_be_list(head.terms[Statement::object], rules[number], places))
      continue;
    std::vector<Statement> statements = list_statements(head);
    rules[number].head = std::move(statements[0]);
    for (Statement& statement : std::span(statements).subspan(1)) {
      DataRule copy = rules[number];
      copy.head = std::move(statement);
      rules.push_back(std::move(copy));
    }
  }
}

}  // namespace rifd2rme
