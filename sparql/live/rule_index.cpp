#include "sparql/live/rule_index.hpp"

#include <algorithm>

#include "mapper/planner/passes.hpp"

namespace rifd2rme::live {

Plan plan_for_look_ups(Pipeline& pipeline, FiringLog* log) {
  Plan plan = pipeline.prepare(1, log);
  pipeline.rewrite(plan);
  settle_filters(plan);
  return plan;
}

Shapes shapes_of(const Statement& statement, const Scan& scan) {
  Shapes shapes;
  for (std::size_t i = 0; i < statement.terms.size(); ++i)
    shapes.at(i) = TermShape(statement.terms[i], scan);
  return shapes;
}

RuleIndex::RuleIndex(const Plan& plan) {
  for (const Scan& scan : plan.scans) {
    for (const Statement& statement : scan.statements) {
      if (!statement.is_error) add({.rows = scan.rows, .statements = {statement}});
    }
  }
}

// rm:coalesce has no template, so each of its choices becomes a rule.
void RuleIndex::add(Scan scan) {
  using Kind = Expression::Kind;
  Statement& statement = scan.statements[0];
  const auto term = std::ranges::find(statement.terms, Kind::coalesce, &Expression::kind);
  if (term == statement.terms.end() || contains(*term, Kind::each)) {
    Shapes shapes = shapes_of(statement, scan);
    rules_.push_back({std::move(scan), std::move(shapes)});
    return;
  }
  const std::vector<Expression> choices = term->arguments;
  for (const Expression& choice : choices) {
    *term = choice;
    add(scan);
    // A template has a value if its cells have, and that can be asked in SQL.
    Expression is_there{.kind = Kind::has_value, .arguments = {choice}};
    if (const std::optional<TermTemplate> form = as_template(choice, scan)) {
      is_there = {.kind = Kind::all};
      for (const TermTemplate::Hole& hole : form->holes)
        is_there.arguments.push_back(
            {.kind = Kind::has_value, .arguments = {Expression::of(hole.cell)}});
    }
    Expression filter{.kind = Kind::all,
                      .arguments = {{.kind = Kind::negation, .arguments = {is_there}}}};
    if (statement.filter) filter.arguments.push_back(*statement.filter);
    statement.filter = std::move(filter);
  }
}

std::vector<const Rule*> RuleIndex::candidates(const sparql::QuadPattern& quad) const {
  std::vector<const Rule*> found;
  for (const Rule& rule : rules_) {
    const auto fits = [&](std::size_t place) {
      if (place == quad.size() || !quad[place].constant) return true;
      const TermShape& shape = rule.shapes.at(place);
      return shape.constant() ? shape.constant() == quad[place].constant
                              : shape.match(*quad[place].constant).has_value();
    };
    if (rule.scan.statements[0].terms.size() == quad.size() &&
        std::ranges::all_of(std::array{Statement::predicate, Statement::subject, Statement::object,
                                       Statement::graph},
                            fits))
      found.push_back(&rule);
  }
  return found;
}

}  // namespace rifd2rme::live
