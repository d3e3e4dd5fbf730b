#include "mapper/explain/proof.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <ranges>

#include "algebra/printing.hpp"
#include "kb/lexical.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/text.hpp"
#include "mapper/explain/row_nodes.hpp"

namespace rifd2rme {
namespace {

using fixpoint::BodyMatcher;
using fixpoint::MatchedRow;
using fixpoint::MatchPlan;
using fixpoint::Round;
using fixpoint::TermId;

constexpr std::size_t max_proof_depth = 100;
constexpr std::size_t max_steps_compared = 1000;
constexpr Round no_round = 0;

std::string fact_text(const Fact& fact) {
  const std::string terms = statement_text(fact.arguments);
  return relation_of(fact).empty() ? terms
                                   : fmt::format("{}({})", paper_name(relation_of(fact)), terms);
}

/// Whether lowering made up the predicate, for a rule's rows or solutions.
bool is_made_up(const std::string& relation) { return relation.starts_with(ns::rm.iri); }

/// Not those of its negations, whose registers keep what was tried last.
void copy_own_variables(const Body& body, const std::vector<TermId>& registers,
                        std::vector<TermId>& known) {
  for (const Atom& atom : body.atoms) {
    for (const Expression& term : atom.terms) {
      if (term.variable() != nullptr)
        known[term.variable()->number] = registers[term.variable()->number];
    }
  }
}

/// The first of the atoms that is connected to what is known, else the first.
std::vector<Atom>::iterator next_connected(std::vector<Atom>& atoms,
                                           const std::vector<TermId>& known) {
  const auto next = std::ranges::find_if(atoms, [&](const Atom& atom) {
    return std::ranges::any_of(atom.terms, [&](const Expression& term) {
      return term.variable() != nullptr && known[term.variable()->number] != 0;
    });
  });
  return next == atoms.end() ? atoms.begin() : next;
}

}  // namespace

Prover::Prover(const Fixpoint& plan, fixpoint::TupleStore& store, Database& database,
               ProofLeaves leaves)
    : plan_(&plan),
      store_(&store),
      database_(&database),
      leaves_(std::move(leaves)),
      inputs_(plan.inputs) {
  for (const DataRule& rule : plan_->rules) {
    if (!rule.head.is_error) rules_.add(Topic::of(rule.head), &rule);
  }
}

Fact Prover::fact_at(MatchedRow row) const {
  std::vector<TermId> ids;
  row.table->read(row.row, ids);
  std::vector<Value> terms;
  terms.reserve(ids.size());
  for (const TermId id : ids) terms.push_back(store_->terms().value(id));
  return data_fact(row.table->relation(), std::move(terms));
}

std::optional<Prover::Bindings> Prover::bindings_for(const Statement& head,
                                                     const std::vector<Value>& terms) {
  Bindings bindings;
  for (std::size_t position = 0; position < terms.size(); ++position) {
    if (position >= head.terms.size()) return std::nullopt;
    const Expression& term = head.terms[position];
    if (term.is_constant() && term.constant() != terms[position]) return std::nullopt;
    if (term.variable() == nullptr) continue;
    const TermId id = store_->terms().intern(terms[position]);
    if (bindings.emplace(term.variable()->number, id).first->second != id) return std::nullopt;
  }
  return bindings;
}

void Prover::solve(fixpoint::MatchRequest request, const Bindings& given, Round before,
                   const std::function<bool(const MatchPlan&, const BodyMatcher&)>& visit) {
  for (const auto& [variable, term] : given) request.given.push_back(variable);
  request.sees_only_earlier_rounds = before != no_round;
  MatchPlan plan = plan_match(request, *store_);
  plan.prepare(store_->terms());
  BodyMatcher matcher(store_->terms(), stop_if_cancelled);
  matcher.start(plan);
  matcher.before_round = before;
  for (const auto& [variable, term] : given) matcher.registers[variable] = term;
  matcher.run([&] { return visit(plan, matcher); });
}

void Prover::try_rule(const DataRule& rule, const Fact& fact, Round round, Step& best) {
  const std::optional<Bindings> given = bindings_for(rule.head, fact.arguments);
  if (!given || rule.head.terms.size() != fact.arguments.size()) return;
  const std::vector<TermId> wanted = store_->terms().intern_all(fact.arguments);
  if (!rule.aggregations.empty()) {
    bool concludes_it = false;
    for_each_conclusion(rule, *store_, [&](const std::vector<TermId>& terms) {
      concludes_it = concludes_it || terms == wanted;
    });
    if (!concludes_it || best.rule != nullptr) return;
    best = {&rule};
    solve({&rule.body, rule.variables}, *given, no_round,
          [&](const MatchPlan&, const BodyMatcher& match) {
            best.premises.push_back(match.matched_rows().front());
            return true;
          });
    return;
  }
  std::size_t tried = 0;
  solve({&rule.body, rule.variables, rule.head.terms}, *given, round,
        [&](const MatchPlan& plan, const BodyMatcher& match) {
          if (!std::ranges::equal(plan.terms, wanted, {},
                                  [&](fixpoint::Register place) { return match.registers[place]; }))
            return true;
          Step step{&rule, match.registers, match.matched_rows(), 0};
          for (const MatchedRow premise : step.premises)
            step.cost += 1 + premise.table->round_of(premise.row);
          if (step.cost < best.cost) best = std::move(step);
          return ++tried < max_steps_compared;
        });
}

Prover::Step Prover::last_step(const Fact& fact, Round round) {
  Step best;
  rules_.for_each_overlap(Topic::of(fact),
                          [&](const DataRule* rule) { try_rule(*rule, fact, round, best); });
  if (best.rule == nullptr) throw std::logic_error("a derived fact has no proof");
  return best;
}

std::pair<RowFinding, const ExecutableRule*> Prover::find_row(const Fact& fact) {
  const WantedTerms wanted(fact.arguments.begin(), fact.arguments.end());
  for (const IndexedRule* rule : inputs_.candidates(wanted, relation_of(fact))) {
    if (RowFinding found = search_rows(*rule, wanted, *database_); found.is_found)
      return {std::move(found), rule->statement().origin};
  }
  return {};
}

Explanation Prover::rule_node(const ExecutableRule& rule) const {
  return leaves_.rule ? leaves_.rule(rule) : executable_node(rule);
}

Body Prover::filled(Body body, const std::vector<TermId>& registers) const {
  for_each_body_expression(body, [&](Expression& expression) {
    for_each_part(expression, [&](Expression& part) {
      if (part.variable() != nullptr && registers[part.variable()->number] != 0)
        part = Expression::of(store_->terms().value(registers[part.variable()->number]));
    });
  });
  return body;
}

void Prover::add_step(const Step& step, std::size_t depth, Explanation& node) {
  const DataRule& rule = *step.rule;
  if (!is_made_up(rule.head.relation)) node.add(rule_node(*rule.head.origin));
  for (const MatchedRow premise :
       std::span(step.premises)
           .first(rule.aggregations.empty() ? step.premises.size()
                                            : std::min(step.premises.size(), max_listed))) {
    Explanation part = explain(premise, depth + 1);
    if (!rule.aggregations.empty()) part.kind = "solution";
    if (rule.aggregations.empty() && is_made_up(premise.table->relation())) {
      std::ranges::move(part.children, std::back_inserter(node.children));
    } else {
      node.add(std::move(part));
    }
  }
  if (!rule.aggregations.empty()) {
    if (step.premises.size() > max_listed)
      node.add({"note", "and " + count_of(step.premises.size() - max_listed, "more solution")});
    return;
  }
  std::vector<TermId> known(step.registers.size());
  copy_own_variables(rule.body, step.registers, known);
  const Body body = filled(rule.body, known);
  for (const Expression& test : body.tests) node.add({"test", write_expression(test)});
  for (const Body& denied : body.negations)
    node.add({"negation", fmt::format("not({})", write_body(denied))});
}

Explanation Prover::explain(MatchedRow row, std::size_t depth) {
  const Fact fact = fact_at(row);
  const Round round = row.table->round_of(row.row);
  if (round == fixpoint::background_round && leaves_.background) return leaves_.background(fact);
  Explanation node{
      row.table->is_of_triples() ? "triple" : "fact",
      is_made_up(relation_of(fact)) ? statement_text(fact.arguments) : fact_text(fact)};
  if (!explained_.emplace(row.table, row.row).second) {
    node.text += ", as above";
  } else if (round == fixpoint::input_round) {
    if (auto [found, origin] = find_row(fact); origin != nullptr)
      node.add(derivation_of(std::move(found), rule_node(*origin)));
  } else if (depth == max_proof_depth) {
    node.add({"note", "the proof goes on; ask for this triple to see the rest"});
  } else if (round != fixpoint::background_round) {
    add_step(last_step(fact, round), depth, node);
  }
  return node;
}

std::optional<Explanation> Prover::prove(const std::vector<Value>& triple) {
  Body goal{{{}}};
  for (const Value& term : triple) goal.atoms[0].terms.push_back(Expression::of(term));
  std::optional<MatchedRow> earliest;
  solve({&goal}, {}, no_round, [&](const MatchPlan&, const BodyMatcher& match) {
    const MatchedRow row = match.matched_rows().front();
    if (std::ranges::equal(triple, fact_at(row).arguments | std::views::take(triple.size())) &&
        (!earliest || row.table->round_of(row.row) < earliest->table->round_of(earliest->row)))
      earliest = row;
    return true;
  });
  return earliest ? std::optional(explain(*earliest, 0)) : std::nullopt;
}

std::string Prover::rows_behind(const std::vector<MatchedRow>& facts) {
  std::vector<std::string> names;
  for (std::deque<MatchedRow> pending(facts.begin(), facts.end()); !pending.empty();
       pending.pop_front()) {
    const MatchedRow row = pending.front();
    if (row.table == nullptr || !explained_.emplace(row.table, row.row).second) continue;
    if (names.size() >= max_listed) return join(names, " and ") + " and more";
    const Round round = row.table->round_of(row.row);
    if (round > fixpoint::background_round)
      std::ranges::copy(last_step(fact_at(row), round).premises, std::back_inserter(pending));
    if (round != fixpoint::input_round) continue;
    for (std::string& name : find_row(fact_at(row)).first.row_names) {
      if (std::ranges::count(names, name) == 0) names.push_back(std::move(name));
    }
  }
  return join(names, " and ");
}

std::optional<std::string> Prover::example_of(const DataRule& rule) {
  std::optional<std::string> example;
  for_each_conclusion(rule, *store_, [&](const std::vector<TermId>& ids) {
    if (example) return;
    std::vector<Value> terms;
    terms.reserve(ids.size());
    for (const TermId id : ids) terms.push_back(store_->terms().value(id));
    example = fact_text(data_fact(rule.head.relation, std::move(terms)));
  });
  return example;
}

std::vector<Explanation> Prover::facts_matching(const Body& body, std::size_t variables) {
  std::vector<Explanation> facts;
  solve({&body, variables}, {}, no_round, [&](const MatchPlan&, const BodyMatcher& match) {
    for (const MatchedRow row : match.matched_rows())
      facts.push_back({"nearest fact", fact_text(fact_at(row))});
    return false;
  });
  return facts;
}

std::optional<std::vector<Explanation>> Prover::explain_miss(const DataRule& rule,
                                                             const std::vector<Value>& wanted) {
  std::optional<Bindings> given = bindings_for(rule.head, wanted);
  if (!given) return std::nullopt;
  std::vector<TermId> known(rule.variables);
  for (const auto& [variable, term] : *given) known[variable] = term;
  Body held;
  const auto report = [&](std::string_view kind, const Body& failed) {
    std::vector<Explanation> parts;
    for (const Atom& atom : filled(held, known).atoms) {
      if (!is_made_up(atom.relation)) parts.push_back({"holds", write_body({{atom}})});
    }
    parts.push_back({kind, write_body(filled(failed, known))});
    return parts;
  };
  const auto try_to_add = [&](const Body& part) {
    Body longer = held;
    std::ranges::copy(part.atoms, std::back_inserter(longer.atoms));
    std::ranges::copy(part.tests, std::back_inserter(longer.tests));
    std::ranges::copy(part.negations, std::back_inserter(longer.negations));
    bool holds = false;
    solve({&longer, rule.variables}, *given, no_round,
          [&](const MatchPlan&, const BodyMatcher& match) {
            copy_own_variables(longer, match.registers, known);
            holds = true;
            return false;
          });
    if (holds) held = std::move(longer);
    return holds;
  };
  for (std::vector<Atom> atoms = rule.body.atoms; !atoms.empty();) {
    const auto next = next_connected(atoms, known);
    if (const Body part{{*next}}; !try_to_add(part))
      return report(next->relation.empty() ? "missing triple" : "missing fact", part);
    atoms.erase(next);
  }
  for (const Expression& test : rule.body.tests) {
    if (const Body part{.tests = {test}}; !try_to_add(part)) return report("fails", part);
  }
  for (const Body& denied : rule.body.negations) {
    const Body part{.negations = {denied}};
    if (try_to_add(part)) continue;
    std::vector<Explanation> parts = report("fails", part);
    parts.back().children = facts_matching(filled(denied, known), rule.variables);
    return parts;
  }
  std::vector<Explanation> parts = report("note", {});
  parts.back().text = "its condition holds, but it concludes another term";
  return parts;
}

}  // namespace rifd2rme
