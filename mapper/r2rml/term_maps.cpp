#include "mapper/r2rml/term_maps.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/functions/names.hpp"
#include "algebra/term_template.hpp"
#include "kb/iri.hpp"
#include "mapper/vocabulary/string_template.hpp"

namespace rifd2rme {
namespace {

std::string template_property(const TermTemplate& term, const TermMapWriter::ColumnNames& names) {
  std::string text = escape_template_text(term.texts.front());
  for (std::size_t i = 0; i < term.holes.size(); ++i)
    text += fmt::format("{{{}}}{}",
                        escape_template_text(enclose(names(*term.holes[i].cell.column()), '"')),
                        escape_template_text(term.texts[i + 1]));
  return "rr:template " + turtle_string(text);
}

bool is_one_cell(const TermTemplate& term) {
  return term.holes.size() == 1 && !term.holes[0].iri_safe && term.texts[0].empty() &&
         term.texts[1].empty();
}

/// Names the outermost part of a term that is more than text and cells.
std::string obstacle_in(const Expression& term) {
  if (term.is(Operator::each)) return "several values from one cell";
  if (term.is(Operator::coalesce)) return "rm:coalesce";
  if (term.function() == nullptr) return "";
  const bool is_literal =
      term.is_call_of(vocabulary::literal) || term.is_call_of(vocabulary::lang_literal);
  if (is_literal && !term.arguments[1].is_constant())
    return "a datatype or language that comes from a column";
  if (!term.function()->iri.starts_with(ns::rm.iri))
    return "the function " + short_name(term.function()->iri);
  for (const Expression& argument : term.arguments) {
    if (std::string found = obstacle_in(argument); !found.empty()) return found;
  }
  return "";
}

TermTemplate required_template(const Expression& term) {
  if (std::optional<TermTemplate> found = as_template(term)) return std::move(*found);
  const std::string obstacle = obstacle_in(term);
  throw Inexpressible(obstacle.empty() ? "a term that is made from another term" : obstacle);
}

}  // namespace

std::string turtle_string(std::string_view text) {
  return '"' + escape_text(text, Value::Kind::literal) + '"';
}

std::string turtle_identifier(std::string_view name) { return turtle_string(enclose(name, '"')); }

TermMapWriter::TermMapWriter(const Prefixes& preferred) : preferred_(&preferred) {
  abbreviations_.cover(ns::rr("class"), Prefixes::standard());
}

std::string TermMapWriter::constant(const Value& term) {
  if (term.is_iri() || (term.type() != Datatype::string && term.type() != Datatype::lang_string))
    abbreviations_.cover(term.is_iri() ? term.text() : term.datatype(), *preferred_);
  return write_term(term, abbreviations_);
}

std::string TermMapWriter::iri_properties(const Expression& term, const ColumnNames& names) {
  if (const std::optional<TermTemplate> absolute = as_template(term))
    return template_property(*absolute, names);
  const TermTemplate text = required_template(term.arguments[0]);
  if (!has_scheme(text.texts.front())) needed_base_ = term.arguments[1].constant().text();
  if (is_one_cell(text))
    return fmt::format("rr:column {} ; rr:termType rr:IRI",
                       turtle_identifier(names(*text.holes[0].cell.column())));
  if (!std::ranges::all_of(text.holes, &TermTemplate::Hole::iri_safe))
    throw Inexpressible("an IRI of several parts that are not percent-encoded");
  return template_property(text, names);
}

std::string TermMapWriter::properties(const Expression& term, const ColumnNames& names) {
  if (term.is_constant() && !term.constant().is_local())
    return "rr:constant " + constant(term.constant());
  if (term.is_call_of(vocabulary::iri)) return iri_properties(term, names);

  TermTemplate filled =
      term.is_constant() ? TermTemplate{.shape = term.constant(), .texts = {term.constant().text()}}
                         : required_template(term);
  const Value& shape = filled.shape;
  for (const TermTemplate::Hole& hole : filled.holes) {
    const Column& column = hole.cell.description();
    // A label needs only to tell rows apart, which these do unencoded too.
    if (hole.iri_safe &&
        (!shape.is_local() || (column.kind != SqlKind::integer && !column.is_hidden)))
      throw Inexpressible("percent-encoding outside an IRI");
  }
  if (shape.is_local()) {
    filled.texts.front().insert(0, iri_safe(shape.scope()) + '/');
    return template_property(filled, names) + " ; rr:termType rr:BlankNode";
  }
  const bool is_string = shape.type() == Datatype::string;
  std::string value = is_one_cell(filled) && (filled.is_natural || !is_string)
                          ? "rr:column " + turtle_identifier(names(*filled.holes[0].cell.column()))
                          : template_property(filled, names);
  if (filled.is_natural) return value;
  if (is_string) return value + " ; rr:termType rr:Literal";
  return shape.type() == Datatype::lang_string
             ? fmt::format("{} ; rr:language {}", value, turtle_string(shape.language()))
             : fmt::format("{} ; rr:datatype {}", value, constant(Value::iri(shape.datatype())));
}

}  // namespace rifd2rme
