#include "algebra/rules/producers.hpp"

#include <algorithm>

#include "algebra/passes/passes.hpp"

namespace rifd2rme {
namespace {

/// The tables that must be there, each after one that a condition joins it to, as far as they
/// reach.
std::vector<std::size_t> connected_order(const JoinedTables& tables) {
  std::vector<Aliases> links;
  links.reserve(tables.conditions.size());
  for (const Expression& condition : tables.conditions) links.push_back(aliases_of(condition));
  std::vector<std::size_t> order{0};
  const auto is_placed = [&](std::size_t alias) { return std::ranges::count(order, alias) != 0; };
  for (std::size_t alias = 1; alias < tables.steps.size(); ++alias) {
    if (is_placed(alias) || tables.steps[alias].is_optional() ||
        std::ranges::none_of(links, [&](const Aliases& link) {
          return link.contains(alias) && std::ranges::any_of(link, is_placed);
        }))
      continue;
    order.push_back(std::exchange(alias, 0));
  }
  return order;
}

/// Whether it has a value wherever its cells have.
bool always_has_value(const PooledTerm& term) {
  const std::optional<TermTemplate>& form = term.shape.form();
  return form &&
         (form->is_natural || !form->shape.is_literal() || form->shape.type() == Datatype::string ||
          form->shape.type() == Datatype::lang_string);
}

}  // namespace

JoinedTables JoinedTables::of(const Construct& construct) {
  JoinChain chain = JoinChain::of(construct.input);
  JoinedTables tables{std::move(chain.steps), {}, construct.pivot, construct.input};
  for (JoinStep& step : tables.steps) {
    if (!step.is_optional())
      std::ranges::move(std::exchange(step.join.conditions, {}),
                        std::back_inserter(tables.conditions));
  }
  std::ranges::move(chain.filter, std::back_inserter(tables.conditions));
  return tables;
}

bool JoinedTables::is_connected() const {
  return steps.empty() || std::ssize(connected_order(*this)) +
                                  std::ranges::count_if(steps, &JoinStep::is_optional) ==
                              std::ssize(steps);
}

Construct JoinedTables::construct(Statement statement) const {
  if (original || steps.empty()) return {original.value_or(Node()), {std::move(statement)}, pivot};
  JoinChain chain;
  std::vector<std::size_t> order = connected_order(*this);
  for (const bool is_optional : {false, true}) {
    for (std::size_t alias = 0; alias < steps.size(); ++alias) {
      if (steps[alias].is_optional() == is_optional && std::ranges::count(order, alias) == 0)
        order.push_back(alias);
    }
  }
  for (const std::size_t alias : order) chain.steps.push_back(steps[alias]);
  for (const Expression& condition : conditions) chain.require(condition);
  Construct made{std::move(chain).tree(), {std::move(statement)}, pivot};
  require_joins(made);
  return made;
}

Topic Producer::topic() const {
  Expressions constants(terms.size(), {Operator::all});
  for (std::size_t position = 0; position < terms.size(); ++position) {
    const bool may_tell = relation.empty() ? position != Statement::subject : position == 0;
    if (may_tell && terms[position]->shape.constant())
      constants[position] = *terms[position]->expression;
  }
  return Topic::of(relation, constants);
}

TermRefs Producers::guards_of(const TermRefs& terms, const JoinedTables& tables) {
  TermRefs guards;
  for (const TermRef term : terms) {
    if (term->shape.constant()) continue;
    if (!always_has_value(*term)) {
      guards.push_back(pool({Operator::has_value, {*term->expression}}));
      continue;
    }
    for (const TermTemplate::Hole& hole : term->shape.form().value().holes) {
      const ColumnRef* column = hole.cell.column();
      if (column == nullptr || !column->description().not_null ||
          tables.steps[column->alias].is_optional())
        guards.push_back(pool({Operator::has_value, {hole.cell}}));
    }
  }
  make_set(guards);
  return guards;
}

void Producers::add_mapped(const Construct& construct) {
  std::vector<std::shared_ptr<const JoinedTables>>& known = mapped_tables_[construct.pivot];
  auto same = std::ranges::find_if(
      known, [&](const auto& tables) { return tables->original == construct.input; });
  if (same == known.end())
    same = known.insert(same, std::make_shared<const JoinedTables>(JoinedTables::of(construct)));
  const Statement& statement = construct.statements.front();
  Producer producer{*same, statement.relation};
  producer.mapped = &construct;
  for (const Expression& term : statement.terms) producer.terms.push_back(pool(term));
  for (const Expression& test : statement.filter ? conjuncts_of(*statement.filter) : Expressions())
    producer.tests.push_back(pool(test));
  make_set(producer.tests);
  producer.guards = guards_of(producer.terms, *producer.tables);
  add(std::move(producer));
}

void Producers::add_fact(const Fact& fact) {
  Producer producer{no_tables_, relation_of(fact)};
  for (const Value& term : fact.arguments) producer.terms.push_back(pool(Expression::of(term)));
  add(std::move(producer));
}

Producers::Claim Producers::claim_of(const Producer& producer) {
  Aliases read;
  for (const TermRef term : producer.terms) read.insert(term->aliases.begin(), term->aliases.end());
  const std::vector<JoinStep>& steps = producer.tables->steps;
  if (read.size() != 1 || steps[*read.begin()].is_optional()) return {nullptr, producer.terms};
  const Renaming to_first = [](std::size_t /*alias*/) { return std::size_t{0}; };
  Claim claim{.table = steps[*read.begin()].table().table, .is_whole = steps.size() == 1};
  for (const TermRef term : producer.terms) claim.terms.push_back(pool.renamed(term, to_first));
  const auto note = [&](TermRef condition) {
    if (std::ranges::includes(read, condition->aliases))
      claim.conditions.push_back(pool.renamed(condition, to_first));
  };
  std::ranges::for_each(producer.tests, note);
  std::ranges::for_each(producer.guards, note);
  for (const Expression& condition : producer.tables->conditions) {
    if (aliases_of(condition) == read || claim.is_whole) note(pool(condition));
  }
  make_set(claim.conditions);
  return claim;
}

Producers::RivalKey Producers::key_of(const Producer& producer, const Claim& claim) {
  RivalKey key{producer.relation, {}};
  for (const TermRef term : claim.terms) key.second.push_back(term->number);
  return key;
}

bool Producers::covers(const Producer& wide, const Claim& wide_claim, const Producer& narrow,
                       const Claim& narrow_claim) {
  if (wide_claim.is_whole && wide_claim.table == narrow_claim.table)
    return is_subset(wide_claim.conditions, narrow_claim.conditions);
  const JoinedTables& own = *wide.tables;
  const JoinedTables& other = *narrow.tables;
  TermRefs known = narrow.tests;
  known.insert(known.end(), narrow.guards.begin(), narrow.guards.end());
  make_set(known);
  return wide.terms == narrow.terms && is_subset(wide.tests, known) &&
         (&own == &other ||
          (own.steps.size() <= other.steps.size() &&
           std::ranges::equal(own.steps, std::span(other.steps).first(own.steps.size())) &&
           std::ranges::all_of(own.conditions, [&](const Expression& condition) {
             return std::ranges::count(other.conditions, condition) != 0;
           })));
}

bool Producers::is_new(const Producer& producer) {
  const Claim claim = claim_of(producer);
  const auto rivals = rivals_.find(key_of(producer, claim));
  return rivals == rivals_.end() || std::ranges::none_of(rivals->second, [&](const Rival& rival) {
           return covers(*rival.producer, rival.claim, producer, claim);
         });
}

// The mapping's own rules stay, so that each triple of theirs is still explained by them.
void Producers::add(Producer producer) {
  producer.number = all_.size();
  Producer& added = all_.emplace_back(std::move(producer));
  by_topic_.add(added.topic(), &added);
  Claim claim = claim_of(added);
  std::vector<Rival>& rivals = rivals_[key_of(added, claim)];
  std::erase_if(rivals, [&](const Rival& rival) {
    Producer& other = *rival.producer;
    return other.is_redundant = !other.rules.empty() && covers(added, claim, other, rival.claim);
  });
  rivals.push_back({&added, std::move(claim)});
}

std::vector<const Producer*> Producers::matching(const Atom& atom) {
  std::vector<std::pair<std::size_t, TermRef>> constants;
  for (std::size_t position = 0; position < atom.terms.size(); ++position) {
    if (atom.terms[position].is_constant())
      constants.emplace_back(position, pool(atom.terms[position]));
  }
  std::vector<const Producer*> found;
  by_topic_.for_each_overlap(atom.topic(), [&](const Producer* producer) {
    const std::size_t count = producer->terms.size();
    if (!producer->is_redundant &&
        (atom.relation.empty() ? count >= atom.terms.size() : count == atom.terms.size()) &&
        std::ranges::all_of(constants, [&](const auto& constant) {
          return may_have_one_value(producer->terms[constant.first], constant.second);
        }))
      found.push_back(producer);
  });
  return found;
}

}  // namespace rifd2rme
