#include "mapper/rule_index.hpp"

#include <algorithm>

#include "algebra/passes/passes.hpp"

namespace rifd2rme {
RuleIndex::RuleIndex(const Constructs& constructs) {
  for (const Construct& construct : constructs) {
    if (!construct.statements.front().is_error) add(construct);
  }
}

// rm:coalesce has no template, so each of its choices becomes a rule.
void RuleIndex::add(Construct construct) {
  Statement& statement = construct.statements.front();
  const auto term = std::ranges::find_if(
      statement.terms, [](const Expression& one) { return one.is(Operator::coalesce); });
  if (term == statement.terms.end() || contains(*term, Operator::each)) {
    Shapes shapes = shapes_of(statement);
    require_joins(construct);
    rules_.push_back({std::move(construct), std::move(shapes)});
    return;
  }
  const Expressions choices = term->arguments;
  for (const Expression& choice : choices) {
    *term = choice;
    add(construct);
    // A template has a value if its cells have, and that can be asked in SQL.
    Expression is_there{Operator::has_value, {choice}};
    if (const std::optional<TermTemplate> form = as_template(choice)) {
      is_there = {Operator::all};
      for (const TermTemplate::Hole& hole : form->holes)
        is_there.arguments.push_back({Operator::has_value, {hole.cell}});
    }
    statement.require({Operator::negation, {is_there}});
  }
}

std::vector<const IndexedRule*> RuleIndex::candidates(const WantedTerms& wanted,
                                                      const std::string& relation) const {
  std::vector<const IndexedRule*> found;
  for (const IndexedRule& rule : rules_) {
    const auto fits = [&](std::size_t position) {
      if (position >= wanted.size() || !wanted[position]) return true;
      const TermShape& shape = rule.shapes.at(position);
      return shape.constant() ? shape.constant() == wanted[position]
                              : shape.match(*wanted[position]).has_value();
    };
    if (rule.statement().terms.size() == wanted.size() && rule.statement().relation == relation &&
        std::ranges::all_of(std::array{Statement::predicate, Statement::subject, Statement::object,
                                       Statement::graph},
                            fits))
      found.push_back(&rule);
  }
  return found;
}

}  // namespace rifd2rme
