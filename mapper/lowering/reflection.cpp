#include "mapper/lowering/reflection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "algebra/functions/names.hpp"
#include "algebra/passes/passes.hpp"
#include "algebra/printing.hpp"
#include "algebra/term_template.hpp"
#include "kb/support/text.hpp"
#include "mapper/lowering/row_facts.hpp"

namespace rifd2rme {
namespace {

/// Shapes are local constants whose scope starts with this, as no file's name does.
constexpr std::string_view shape_scope = "rm:produces/";

/// The same text for the same function of a table's row, however a rule reaches that row.
std::string outline_of(const Expression& expression) {
  static const Notation notation{[](const Expression& cell) {
                                   return fmt::format("{}.{}", quote(cell.column()->table->name),
                                                      quote(cell.description().name));
                                 },
                                 [](const Value& value) {
                                   return value.is_string() ? quote(value.text())
                                                            : paper_notation(value);
                                 },
                                 [](const std::string& iri) { return short_name(iri); }};
  return write_expression(expression, notation);
}

/// Empty unless the term is always a literal.
std::string literal_type_of(const Expression& term) {
  if (term.is_constant()) return term.constant().is_literal() ? term.constant().datatype() : "";
  if (term.is_cell()) return natural_datatype_iri(term.description().kind);
  if (term.is_call_of(vocabulary::lang_literal))
    return term.is_lenient_literal() && !term.arguments[1].is_constant() ? ns::rdfs("Literal")
                                                                         : ns::rdf("langString");
  if (term.is_call_of(vocabulary::literal))
    return term.arguments[1].is_constant() ? term.arguments[1].constant().text()
                                           : ns::rdfs("Literal");
  const std::optional<TermTemplate> form = as_template(term);
  return form && form->shape.is_literal() ? form->shape.datatype() : "";
}

class Reflector {
 public:
  std::vector<Fact> facts;

  /// `rivals` has all statements. If it is null, the facts about rows are left out.
  void add(const Statement& statement, const JoinChain& chain, const RivalRules* rivals) {
    const Value rule = Value::integer(++count_);
    const std::size_t tables = chain.steps.size();
    std::vector<Value> arguments{rule};
    for (const Expression& term : std::span(statement.terms).first(3)) {
      const bool is_iri = term.is_constant() && term.constant().is_iri();
      const Value& shape =
          arguments.emplace_back(is_iri ? term.constant() : shape_of(term, aliases_of(term)));
      if (const std::string type = literal_type_of(term); !type.empty())
        facts.push_back(Fact::atom(ns::rm("literalType"), {shape, Value::iri(type)}));
    }
    if (rivals != nullptr)
      add_row_facts({&statement, &chain, rule, arguments[1], arguments[3]}, *rivals, facts);
    facts.push_back(Fact::atom(ns::rm("produces"), std::move(arguments)));
    for (const auto& [name, position] :
         {std::pair{"subject", Statement::subject}, {"object", Statement::object}}) {
      for (const Value& condition :
           conditions(statement, tables, aliases_of(statement.terms[position])))
        facts.push_back(Fact::atom(ns::rm("onlyIf"), {rule, Value::string(name), condition}));
    }
  }

 private:
  std::string unique_scope() { return fmt::format("{}{}", shape_scope, ++unique_shapes_); }

  /// An expression over other rows than the one of `own` gets a unique shape, so it never equals
  /// another.
  Value shape_of(const Expression& expression, const Aliases& own) {
    const bool is_of_one_row = own.size() <= 1 && aliases_of(expression) == own;
    return Value::local(outline_of(expression),
                        is_of_one_row ? std::string(shape_scope) : unique_scope());
  }

  std::vector<Value> conditions(const Statement& statement, std::size_t tables,
                                const Aliases& own) {
    std::vector<Value> found;
    if (tables > own.size()) found.push_back(Value::local("other rows", unique_scope()));
    if (!statement.filter) return found;
    const Expression& filter = *statement.filter;
    for (const Expression& test :
         filter.is(Operator::all) ? std::span(filter.arguments) : std::span(&filter, 1))
      found.push_back(shape_of(test, own));
    return found;
  }

  std::int64_t count_ = 0;
  std::size_t unique_shapes_ = 0;
};

}  // namespace

std::vector<Predicate> reflection_predicates() {
  const auto atom = [](std::string_view name, std::size_t arity) {
    return Predicate{Predicate::Form::atom, Value::iri(ns::rm(name)), arity};
  };
  std::vector<Predicate> all = row_fact_predicates();
  all.insert(all.end(), {atom("produces", 4), atom("onlyIf", 3), atom("literalType", 2)});
  return all;
}

bool is_shape(const Value& value) {
  return value.is_local() && value.scope().starts_with(shape_scope);
}

bool reflects(const Program& program) {
  const std::vector<Predicate> own = reflection_predicates();
  return std::ranges::find_first_of(program.predicates, own) != program.predicates.end();
}

std::vector<Fact> reflect(RulePlan plan, const Program& program) {
  settle_filters(plan.constructs);
  const bool asks_about_rows =
      std::ranges::find_first_of(program.predicates, row_fact_predicates()) !=
      program.predicates.end();
  RivalRules rivals;
  if (asks_about_rows) {
    for (const Construct& construct : plan.constructs) rivals.add(construct.statements.front());
    for (const DataRule& rule : plan.program.rules) rivals.add(rule.head);
  }
  Reflector reflector;
  for (const Construct& construct : plan.constructs) {
    for (const Statement& statement : construct.statements) {
      if (statement.is_triple())
        reflector.add(statement, JoinChain::of(construct.input),
                      asks_about_rows ? &rivals : nullptr);
    }
  }
  return std::move(reflector.facts);
}

}  // namespace rifd2rme
