#include "algebra/rules/conclusions.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "algebra/properties.hpp"

namespace rifd2rme {
namespace {

/// A data error names the row of the first table. These parts of its message name the others.
Expressions names_of_joined_rows(const JoinedTables& tables) {
  Expressions parts;
  const auto say = [&](std::string text) {
    parts.push_back(Expression::of(Value::string(std::move(text))));
  };
  for (std::size_t alias = 1; alias < tables.steps.size(); ++alias) {
    const AliasedTable table = tables.steps[alias].table();
    if (tables.steps[alias].is_optional()) continue;
    say("; with " + table.table->describe());
    const Key key = naming_key(*table.table);
    for (const std::size_t column : key) {
      say(fmt::format("{}{}=", column == key.front() ? ", row (" : ", ",
                      table.table->columns[column].name));
      parts.push_back(table.column(column));
    }
    if (!key.empty()) say(")");
  }
  return parts;
}

}  // namespace

Producer conclusion_of(const DataRule& rule, BodyBranch branch, Producers& producers) {
  Producer producer{branch.tables, rule.head.relation};
  TermRefs made;
  for (const Expression& term : rule.head.terms) {
    if (term.variable() != nullptr) {
      producer.terms.push_back(branch.bindings[term.variable()->number]);
    } else {
      producer.terms.push_back(made.emplace_back(producers.pool(branch.filled(term))));
    }
  }
  producer.guards = producers.guards_of(made, *branch.tables);
  producer.tests = std::move(branch.tests);
  make_set(producer.tests);
  producer.rules = std::move(branch.rules);
  std::erase(producer.rules, &rule);
  producer.rules.push_back(&rule);
  return producer;
}

bool may_be_rdf(const Producer& triple) {
  for (std::size_t position = 0; position < triple.terms.size(); ++position) {
    const TermKind kind = triple.terms[position]->kind;
    if (position != Statement::object && (kind == TermKind::literal || kind == TermKind::list))
      return false;
  }
  const Expression& predicate = *triple.terms[Statement::predicate]->expression;
  return !predicate.constant().is_local() && !predicate.is_call_of(vocabulary::blank_node);
}

const Expressions& ConclusionWriter::known_triples(const Producer& producer) {
  const auto [entry, is_new] = known_triples_.try_emplace(producer.terms);
  if (!is_new) return entry->second;
  background_->by_topic().for_each_overlap(producer.topic(), [&](const Fact* triple) {
    Expression same{Operator::all};
    for (std::size_t position = 0; position < triple->arguments.size(); ++position) {
      const TermRef own = producer.terms[position];
      const TermRef known = (*pool_)(Expression::of(triple->arguments[position]));
      if (own->shape.constant() ? own != known : !may_have_one_value(own, known)) return;
      if (own != known)
        same.arguments.push_back({Operator::equal, {*own->expression, *known->expression}});
    }
    entry->second.push_back(std::move(same));
  });
  return entry->second;
}

std::optional<Construct> ConclusionWriter::construct_of(const Producer& producer, bool is_held) {
  const Statement& head = producer.rules.back()->head;
  Statement statement{.is_error = head.is_error,
                      .origin = head.origin,
                      .relation = head.relation,
                      .is_unfolded = true};
  for (const TermRef term : producer.terms) statement.terms.push_back(*term->expression);
  if (head.is_error)
    std::ranges::move(names_of_joined_rows(*producer.tables), std::back_inserter(statement.terms));
  Expressions tests;
  for (const TermRef test : producer.tests) tests.push_back(*test->expression);
  for (std::size_t position = 0; position < producer.terms.size(); ++position) {
    if (head.is_triple() && !is_held && position != Statement::object &&
        producer.terms[position]->kind == TermKind::unknown)
      tests.push_back({Operator::negation,
                       {Expression::call(vocabulary::is_literal, {statement.terms[position]})}});
  }
  if (head.is_triple() && producer.terms.size() == Statement::graph) {
    Expression is_known{Operator::any, known_triples(producer)};
    const std::optional<bool> answer = fold_test(is_known);
    if (answer == true) return std::nullopt;
    if (!answer) tests.push_back({Operator::negation, {std::move(is_known)}});
  }
  if (!tests.empty()) statement.filter = {Operator::all, std::move(tests)};
  Construct construct = producer.tables->construct(std::move(statement));
  construct.note("unfold-rules: rules over the data read the mapping's rows");
  return construct;
}

}  // namespace rifd2rme
