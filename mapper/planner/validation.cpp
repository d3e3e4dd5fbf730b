#include "mapper/planner/validation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "kb/iri.hpp"
#include "kb/other_datatypes.hpp"
#include "mapper/vocabulary/conversions.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"
#include "mapper/vocabulary/names.hpp"

namespace rifd2rme {
namespace {

std::optional<Value::Kind> known_kind(const Expression& term) {
  if (term.is_constant()) return term.constant.kind();
  if (term.is_call_of(vocabulary::iri)) return Value::Kind::iri;
  if (term.is_call_of(vocabulary::blank_node)) return Value::Kind::local;
  if (term.is_call_of(ns::func("make-list"))) return Value::Kind::list;
  const bool is_literal = term.kind == Expression::Kind::cell ||
                          term.is_call_of(vocabulary::literal) ||
                          term.is_call_of(vocabulary::lang_literal) ||
                          term.is_call_of(vocabulary::text) || term.is_call_of(ns::func("concat"));
  return is_literal ? std::optional(Value::Kind::literal) : std::nullopt;
}

void validate_constants(const Expression& part, const NameResolver& names) {
  if (part.kind != Expression::Kind::call || part.arguments.empty() ||
      !part.arguments.back().is_constant())
    return;
  const std::string& last = part.arguments.back().constant.text();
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
  const std::string& iri = part.arguments[1].constant.text();
  if (!iri.starts_with(ns::xs.iri) || datatype_from_iri(iri) != Datatype::other ||
      check_of_xsd_datatype(iri) != nullptr)
    return;
  const std::string name = iri.substr(ns::xs.iri.size());
  names.warn(fmt::format("XSD has no datatype {}", quote(name)),
             suggest(name, xsd_datatype_names()), "");
}

bool reads_one_of_many(const Expression& expression, const Scan& scan) {
  bool found = false;
  for_each_part(expression, [&](const Expression& part) {
    if (part.kind != Expression::Kind::cell) return;
    for (std::size_t row = part.cell.row; row != 0; row = scan.rows[row].from)
      found = found || !scan.is_to_one(row);
  });
  return found;
}

// `ex:data(row List("id"))` is a list of one row's cells. It is easily taken for the list of all
// rows' cells.
void refuse_aggregate(const Expression& part, const Scan& scan, const NameResolver& names) {
  if (part.kind != Expression::Kind::call || part.is_call_of(ns::func("make-list"))) return;
  for (const Expression& argument : part.arguments) {
    const bool is_list = argument.is_call_of(ns::func("make-list"));
    const bool counts_cells = part.is_call_of(ns::func("count")) &&
                              (is_list || known_kind(argument).has_value()) &&
                              !argument.is_constant();
    const bool lists_one_of_many =
        is_list && argument.arguments.size() == 1 && reads_one_of_many(argument, scan);
    if (!counts_cells && !lists_one_of_many) continue;
    throw names.error(fmt::format("{} is no aggregate: it sees the cells of one row at a time",
                                  short_name(part.function->iri)),
                      std::string(aggregate_hint));
  }
}

/// Adds the rows that are read, with those that lead to them, but not what lies in a negation.
void add_rows_outside_negations(const Expression& expression, const Scan& scan,
                                std::set<std::size_t>& rows) {
  if (expression.kind == Expression::Kind::negation) return;
  if (expression.kind == Expression::Kind::cell) {
    for (std::size_t row = expression.cell.row; rows.insert(row).second;) row = scan.rows[row].from;
  }
  for (const Expression& argument : expression.arguments)
    add_rows_outside_negations(argument, scan, rows);
}

// A scan sees one joined row at a time. So it can tell that there is no such row at all, but not
// that none of several passes a test.
void validate_negations(const Scan& scan, const NameResolver& names) {
  const Statement& statement = scan.statements.front();
  if (!statement.filter) return;
  std::set<std::size_t> outside{0};
  for (const Expression& term : statement.terms) add_rows_outside_negations(term, scan, outside);
  add_rows_outside_negations(*statement.filter, scan, outside);

  const auto check = [&](const Expression& part, const auto& recurse) -> void {
    if (part.kind == Expression::Kind::has_value &&
        part.arguments[0].kind == Expression::Kind::cell) {
      const CellRef cell = part.arguments[0].cell;
      const Row& row = scan.rows[cell.row];
      if (outside.contains(row.from) &&
          (scan.column(cell).not_null || std::ranges::count(row.columns, cell.column) != 0))
        return;
    }
    for (std::size_t row = part.cell.row; !outside.contains(row); row = scan.rows[row].from) {
      if (scan.is_to_one(row)) continue;
      throw names.error(
          fmt::format("a negation tests rows of {}, of which there may be many for one row",
                      scan.rows[row].table->describe()),
          "write the condition in SQL, with rm:query and NOT EXISTS");
    }
    for (const Expression& argument : part.arguments) recurse(argument, recurse);
  };
  check(*statement.filter, check);
}

}  // namespace

std::string_view misplacement(Value::Kind kind, std::size_t place) {
  if (kind == Value::Kind::iri) return "";
  if (place == Statement::predicate) return "the predicate of a triple must be an IRI";
  if (kind == Value::Kind::local) return "";
  if (place == Statement::subject) return "the subject of a triple must be an IRI or a blank node";
  if (place == Statement::graph) return "the graph of a triple must be an IRI or a blank node";
  return kind == Value::Kind::literal ? "" : "the object of a triple cannot be a list";
}

std::string conversion_hint(const Statement& statement, const Scan& scan) {
  if (statement.is_error) return "";
  const Expression& object = statement.terms[Statement::object];
  if (!object.is_call_of(vocabulary::literal) ||
      object.arguments[0].kind != Expression::Kind::cell || !object.arguments[1].is_constant())
    return "";
  return fmt::format("in an SQL query, convert it with {}; or ",
                     conversion_in_sql(enclose(scan.column(object.arguments[0].cell).name, '"'),
                                       object.arguments[1].constant.text()));
}

void validate(const Scan& scan, const NameResolver& names) {
  const Statement& statement = scan.statements.front();
  for (std::size_t place = 0; place < statement.terms.size() && !statement.is_error; ++place) {
    const std::optional<Value::Kind> kind = known_kind(statement.terms[place]);
    if (kind && !misplacement(*kind, place).empty()) {
      const Value& written = statement.origin->arguments[place];
      throw names.error(
          fmt::format("{}, but is {}", misplacement(*kind, place), paper_notation(written)),
          *kind == Value::Kind::list ? "rm:each gives the items of a list one by one"
                                     : "rm:iri and rm:template make an IRI from text",
          written.is_string() ? written.text() : "");
    }
  }
  Statement::for_each_part_of(statement, [&](const Expression& part) {
    validate_constants(part, names);
    warn_of_unknown_xsd_datatype(part, names);
    refuse_aggregate(part, scan, names);
  });
  validate_negations(scan, names);
}

}  // namespace rifd2rme
