#include "mapper/planner/reflection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "kb/support/text.hpp"
#include "mapper/planner/term_template.hpp"
#include "mapper/vocabulary/names.hpp"

namespace rifd2rme {
namespace {

/// Shapes are local constants whose scope starts with this, as no file's name does.
constexpr std::string_view shape_scope = "rm:produces/";

std::set<std::size_t> rows_read_by(const Expression& expression) {
  std::set<std::size_t> rows;
  for_each_part(expression, [&](const Expression& part) {
    if (part.kind == Expression::Kind::cell) rows.insert(part.cell.row);
  });
  return rows;
}

/// The same text for the same function of a table's row, however a rule reaches that row.
std::string outline_of(const Expression& expression, const Scan& scan) {
  if (expression.is_constant())
    return expression.constant.is_string() ? quote(expression.constant.text())
                                           : paper_notation(expression.constant);
  if (expression.kind == Expression::Kind::cell)
    return fmt::format("{}.{}", quote(scan.rows[expression.cell.row].table->name),
                       quote(scan.column(expression.cell).name));
  constexpr std::array<std::string_view, 10> kinds{"",    "",   "",    "each",  "coalesce",
                                                   "and", "or", "not", "equal", "hasValue"};
  std::vector<std::string> parts;
  parts.reserve(expression.arguments.size());
  for (const Expression& argument : expression.arguments)
    parts.push_back(outline_of(argument, scan));
  return fmt::format("{}({})",
                     expression.function == nullptr
                         ? kinds.at(static_cast<std::size_t>(expression.kind))
                         : short_name(expression.function->iri),
                     join(parts, " "));
}

/// Empty unless the term is always a literal.
std::string literal_type_of(const Expression& term, const Scan& scan) {
  if (term.is_constant()) return term.constant.is_literal() ? term.constant.datatype() : "";
  if (term.kind == Expression::Kind::cell) return natural_datatype_iri(scan.column(term.cell).kind);
  if (term.is_call_of(vocabulary::lang_literal))
    return term.is_lenient_literal() && !term.arguments[1].is_constant() ? ns::rdfs("Literal")
                                                                         : ns::rdf("langString");
  if (term.is_call_of(vocabulary::literal))
    return term.arguments[1].is_constant() ? term.arguments[1].constant.text()
                                           : ns::rdfs("Literal");
  const std::optional<TermTemplate> form = as_template(term, scan);
  return form && form->shape.is_literal() ? form->shape.datatype() : "";
}

class Reflector {
 public:
  std::vector<Fact> facts;

  void add(const Statement& statement, const Scan& scan) {
    const Value rule = Value::integer(++count_);
    std::vector<Value> arguments{rule};
    for (const Expression& term : std::span(statement.terms).first(3)) {
      const bool is_iri = term.is_constant() && term.constant.is_iri();
      const Value& shape =
          arguments.emplace_back(is_iri ? term.constant : shape_of(term, scan, rows_read_by(term)));
      if (const std::string type = literal_type_of(term, scan); !type.empty())
        facts.push_back(Fact::atom(ns::rm("literalType"), {shape, Value::iri(type)}));
    }
    facts.push_back(Fact::atom(ns::rm("produces"), std::move(arguments)));
    for (const auto& [name, place] :
         {std::pair{"subject", Statement::subject}, {"object", Statement::object}}) {
      for (const Value& condition :
           conditions(statement, scan, rows_read_by(statement.terms[place])))
        facts.push_back(Fact::atom(ns::rm("onlyIf"), {rule, Value::string(name), condition}));
    }
  }

 private:
  std::string unique_scope() { return fmt::format("{}{}", shape_scope, ++unique_shapes_); }

  /// An expression over other rows than the one of `own` gets a unique shape, so it never equals
  /// another.
  Value shape_of(const Expression& expression, const Scan& scan, const std::set<std::size_t>& own) {
    const bool is_of_one_row = own.size() <= 1 && rows_read_by(expression) == own;
    return Value::local(outline_of(expression, scan),
                        is_of_one_row ? std::string(shape_scope) : unique_scope());
  }

  std::vector<Value> conditions(const Statement& statement, const Scan& scan,
                                const std::set<std::size_t>& own) {
    std::vector<Value> found;
    if (scan.rows.size() > own.size()) found.push_back(Value::local("other rows", unique_scope()));
    if (!statement.filter) return found;
    const Expression& filter = *statement.filter;
    for (const Expression& test :
         filter.kind == Expression::Kind::all ? std::span(filter.arguments) : std::span(&filter, 1))
      found.push_back(shape_of(test, scan, own));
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
  return {atom("produces", 4), atom("onlyIf", 3), atom("literalType", 2)};
}

bool is_shape(const Value& value) {
  return value.is_local() && value.scope().starts_with(shape_scope);
}

bool reflects(const Program& program) {
  const std::vector<Predicate> own = reflection_predicates();
  return std::ranges::find_first_of(program.predicates, own) != program.predicates.end();
}

std::vector<Fact> reflect(const Plan& plan) {
  Reflector reflector;
  for (const Scan& scan : plan.scans) {
    for (const Statement& statement : scan.statements) {
      if (!statement.is_error) reflector.add(statement, scan);
    }
  }
  return std::move(reflector.facts);
}

}  // namespace rifd2rme
