#include "mapper/lowering/validation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "algebra/functions/conversions.hpp"
#include "algebra/functions/names.hpp"
#include "algebra/properties.hpp"
#include "kb/iri.hpp"
#include "kb/other_datatypes.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"

namespace rifd2rme {
namespace {

std::optional<Value::Kind> known_kind(const Expression& term) {
  if (term.is_constant()) return term.constant().kind();
  if (term.is_call_of(vocabulary::iri)) return Value::Kind::iri;
  if (term.is_call_of(vocabulary::blank_node)) return Value::Kind::local;
  if (term.is_call_of(ns::func("make-list"))) return Value::Kind::list;
  const bool is_literal = term.is_cell() || term.is_call_of(vocabulary::literal) ||
                          term.is_call_of(vocabulary::lang_literal) ||
                          term.is_call_of(vocabulary::text) || term.is_call_of(ns::func("concat"));
  return is_literal ? std::optional(Value::Kind::literal) : std::nullopt;
}

void validate_constants(const Expression& part, const NameResolver& names) {
  if (part.function() == nullptr || part.arguments.empty() || !part.arguments.back().is_constant())
    return;
  const std::string& last = part.arguments.back().constant().text();
  if (part.is_call_of(vocabulary::lang_literal) && !is_language_tag(last)) {
    throw names.error(quote_briefly(last) + " is not a valid language tag", "", last);
  }
  if (part.is_call_of(vocabulary::literal) && !is_absolute_iri(last)) {
    throw names.error(fmt::format("the datatype {} is not a valid IRI", quote_briefly(last)), "",
                      last);
  }
}

void warn_of_unknown_xsd_datatype(const Expression& part, const NameResolver& names) {
  if (!part.is_call_of(vocabulary::literal) || !part.arguments[1].is_constant()) return;
  const std::string& iri = part.arguments[1].constant().text();
  if (!iri.starts_with(ns::xs.iri) || datatype_from_iri(iri) != Datatype::other ||
      check_of_xsd_datatype(iri) != nullptr)
    return;
  const std::string name = iri.substr(ns::xs.iri.size());
  names.warn(fmt::format("XSD has no datatype {}", quote(name)),
             suggest(name, xsd_datatype_names()), "");
}

/// The alias from whose row this one's is reached.
std::size_t earlier_alias(const JoinChain& chain, std::size_t alias) {
  return PathStep::of(chain.steps[alias]).from.alias;
}

bool reads_one_of_many(const Expression& expression, const JoinChain& chain) {
  for (std::size_t alias : aliases_of(expression)) {
    for (; alias != 0; alias = earlier_alias(chain, alias)) {
      if (!is_to_one(chain.steps[alias])) return true;
    }
  }
  return false;
}

// `ex:data(row List("id"))` is a list of one row's cells. It is easily taken for the list of all
// rows' cells.
void refuse_aggregate(const Expression& part, const JoinChain& chain, const NameResolver& names) {
  if (part.function() == nullptr || part.is_call_of(ns::func("make-list"))) return;
  for (const Expression& argument : part.arguments) {
    const bool is_list = argument.is_call_of(ns::func("make-list"));
    const bool counts_cells = part.is_call_of(ns::func("count")) &&
                              (is_list || known_kind(argument).has_value()) &&
                              !argument.is_constant();
    const bool lists_one_of_many =
        is_list && argument.arguments.size() == 1 && reads_one_of_many(argument, chain);
    if (!counts_cells && !lists_one_of_many) continue;
    throw names.error(
        fmt::format(
            "{} is no aggregate: it sees the cells of one row at a time",
            part.is_call_of(vocabulary::list_head) ? "a list" : short_name(part.function()->iri)),
        std::string(aggregate_hint));
  }
}

/// Adds the rows that are read, with those that lead to them, but not what lies in a negation.
void add_rows_outside_negations(const Expression& expression, const JoinChain& chain,
                                std::set<std::size_t>& rows) {
  if (expression.is(Operator::negation)) return;
  if (expression.is_cell()) {
    for (std::size_t row = expression.column()->alias; rows.insert(row).second;)
      row = earlier_alias(chain, row);
  }
  for (const Expression& argument : expression.arguments)
    add_rows_outside_negations(argument, chain, rows);
}

// A scan sees one joined row at a time. So it can tell that there is no such row at all, but not
// that none of several passes a test.
void validate_negations(const Statement& statement, const JoinChain& chain,
                        const NameResolver& names) {
  if (!statement.filter) return;
  std::set<std::size_t> outside{0};
  for (const Expression& term : statement.terms) add_rows_outside_negations(term, chain, outside);
  add_rows_outside_negations(*statement.filter, chain, outside);

  const auto check = [&](const Expression& part, const auto& recurse) -> void {
    if (part.is(Operator::has_value) && part.arguments[0].is_cell()) {
      const ColumnRef& column = *part.arguments[0].column();
      const PathStep step = PathStep::of(chain.steps[column.alias]);
      if (outside.contains(step.from.alias) &&
          (column.description().not_null || std::ranges::count(step.columns, column.number) != 0))
        return;
    }
    for (std::size_t row = part.column() == nullptr ? 0 : part.column()->alias;
         !outside.contains(row); row = earlier_alias(chain, row)) {
      if (is_to_one(chain.steps[row])) continue;
      throw names.error(
          fmt::format("a negation tests rows of {}, of which there may be many for one row",
                      chain.steps[row].table().table->describe()),
          "map those rows, and negate their triples with Not(Exists ?x (ex:triple(...)))");
    }
    for (const Expression& argument : part.arguments) recurse(argument, recurse);
  };
  check(*statement.filter, check);
}

}  // namespace

std::string_view misplacement(Value::Kind kind, std::size_t position) {
  if (kind == Value::Kind::iri) return "";
  if (position == Statement::predicate) return "the predicate of a triple must be an IRI";
  if (kind == Value::Kind::local) return "";
  if (position == Statement::subject)
    return "the subject of a triple must be an IRI or a blank node";
  if (position == Statement::graph) return "the graph of a triple must be an IRI or a blank node";
  return kind == Value::Kind::literal ? "" : "the object of a triple cannot be a list";
}

std::string conversion_hint(const Statement& statement) {
  if (!statement.is_triple()) return "";
  const Expression& object = statement.terms[Statement::object];
  if (!object.is_call_of(vocabulary::literal) || !object.arguments[0].is_cell() ||
      !object.arguments[1].is_constant())
    return "";
  return fmt::format("in an SQL query, convert it with {}; or ",
                     conversion_in_sql(enclose(object.arguments[0].description().name, '"'),
                                       object.arguments[1].constant().text()));
}

void validate(const Construct& construct, const NameResolver& names) {
  const Statement& statement = construct.statements.front();
  const JoinChain chain = JoinChain::of(construct.input);
  for (std::size_t position = 0; position < statement.terms.size() && statement.is_triple();
       ++position) {
    const std::optional<Value::Kind> kind = known_kind(statement.terms[position]);
    if (kind && !misplacement(*kind, position).empty()) {
      const Value& written = statement.origin->arguments[position];
      throw names.error(
          fmt::format("{}, but is {}", misplacement(*kind, position), paper_notation(written)),
          *kind == Value::Kind::list ? "rm:each gives the items of a list one by one"
                                     : "rm:iri and rm:template make an IRI from text",
          written.is_string() ? written.text() : "");
    }
  }
  const auto check = [&](const Expression& part) {
    validate_constants(part, names);
    warn_of_unknown_xsd_datatype(part, names);
    refuse_aggregate(part, chain, names);
  };
  for_each_expression(statement,
                      [&](const Expression& expression) { for_each_part(expression, check); });
  validate_negations(statement, chain, names);
}

}  // namespace rifd2rme
