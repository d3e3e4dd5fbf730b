#include "changes/identity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "algebra/printing.hpp"
#include "algebra/properties.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

using CellIdentity = std::function<std::string(const Expression& cell)>;

std::string path_to(std::size_t alias, const JoinChain& chain) {
  const PathStep step = PathStep::of(chain.steps[alias]);
  if (alias == 0) return step.table->sql;
  const int link =
      step.link == SqlEquality::Link::equal ? 3 : (step.link == SqlEquality::Link::forward ? 1 : 2);
  std::string computed;
  if (const Expressions& conditions = chain.steps[alias].join.conditions;
      conditions.size() != step.columns.size())
    computed = ' ' + write_expression({Operator::all, conditions});
  return fmt::format(
      "{} ({}) {} {} ({}){}", path_to(step.from.alias, chain),
      step.columns.empty() ? "" : join(step.from.table->names_of(step.from_columns), ","), link,
      step.table->sql, join(step.table->names_of(step.columns), ","), computed);
}

std::string constant_identity(const Value& value) {
  if (!value.is_list()) return write_term(value, {});
  std::string text = "(";
  for (const Value& item : value.items()) text += constant_identity(item) + ' ';
  return text + ')';
}

std::string expression_identity(const Expression& expression, const CellIdentity& cell) {
  constexpr std::array operators{Operator::each,     Operator::coalesce, Operator::all,
                                 Operator::any,      Operator::negation, Operator::equal,
                                 Operator::has_value};
  constexpr std::ptrdiff_t first_operator = 3;
  if (expression.is_constant()) return constant_identity(expression.constant());
  if (expression.variable() != nullptr) return fmt::format("?{}", expression.variable()->number);
  if (const auto* sql = std::get_if<SqlExpression>(&expression.head)) {
    std::string text = quote(join(sql->pieces, "?"));
    for (const Expression& argument : expression.arguments)
      text += ' ' + expression_identity(argument, cell);
    return '(' + text + ')';
  }
  if (expression.is_cell()) {
    const Column& column = expression.description();
    return fmt::format("[{} {} {} {}]", cell(expression), quote(column.name), column.type,
                       column.padded_to);
  }
  std::string text =
      expression.function() != nullptr
          ? expression.function()->iri
          : std::to_string(first_operator +
                           (std::ranges::find(operators, std::get<Operator>(expression.head)) -
                            operators.begin()));
  for (const Expression& argument : expression.arguments)
    text += ' ' + expression_identity(argument, cell);
  return '(' + text + ')';
}

std::string statement_identity(const Statement& statement, const CellIdentity& cell) {
  std::string text = statement.is_error ? "error" : "triple" + statement.relation;
  for (const Expression& term : statement.terms) text += ' ' + expression_identity(term, cell);
  return statement.filter
             ? fmt::format("{} where {}", text, expression_identity(*statement.filter, cell))
             : text;
}

std::string body_identity(const Body& body) {
  std::string text;
  for (const Atom& atom : body.atoms)
    text += statement_identity({.terms = atom.terms, .relation = atom.relation}, {}) + ',';
  for (const Expression& test : body.tests) text += expression_identity(test, {}) + ',';
  for (const Body& denied : body.negations) text += fmt::format("not({}),", body_identity(denied));
  return text;
}

}  // namespace

std::vector<std::string> identities_of(const DataProgram& program) {
  std::vector<std::string> identities;
  identities.reserve(program.rules.size());
  for (const DataRule& rule : program.rules)
    identities.push_back(statement_identity(rule.head, {}) + " if " + body_identity(rule.body));
  TopicIndex<int> read;
  for (const DataRule& rule : program.rules) {
    for_each_atom(rule.body, [&](const Atom& atom, bool) { read.add(atom.topic(), 0); });
    if (!rule.head.is_error) read.add(Topic::of(rule.head), 0);
  }
  for (const Fact& fact : program.background->all()) {
    if (read.has_overlap(Topic::of(fact)))
      identities.push_back(relation_of(fact) + constant_identity(Value::list(fact.arguments)));
  }
  return identities;
}

std::string identity_of_rule(const Construct& rule) {
  const JoinChain chain = JoinChain::of(rule.input);
  std::string text;
  for (std::size_t alias = 0; alias < chain.steps.size(); ++alias)
    text += path_to(alias, chain) + '\n';
  return text + statement_identity(rule.statements.front(), [&](const Expression& cell) {
           return path_to(cell.column()->alias, chain);
         });
}

std::string identity_of(const Statement& statement) {
  return statement_identity(statement,
                            [](const Expression& cell) { return write_expression(cell); });
}

}  // namespace rifd2rme
