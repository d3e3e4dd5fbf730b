#include "tests/conformance/mapped_triples.hpp"

#include <fmt/core.h>

#include <map>

#include "kb/iri.hpp"
#include "kb/lexical.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::test {
namespace {

struct MappedCell {
  std::string term_map;
  std::string text = "NULL";
  std::string number = "NULL";
};

/// `name` is that of the column of text. The one of integers has `_number` after it.
MappedCell mapped_cell(const Value& term, const std::string& name) {
  if (term.is_local())
    return {fmt::format(R"(rr:column "{}" ; rr:termType rr:BlankNode)", name),
            enclose(write_term(term, {}), '\'')};
  if (term.is_iri()) {
    const std::string_view last = last_part_of(term.text());
    const std::string start = term.text().substr(0, term.text().size() - last.size());
    if (iri_safe(last) != last)
      return {fmt::format(R"(rr:column "{}" ; rr:termType rr:IRI)", name),
              enclose(term.text(), '\'')};
    return {fmt::format(R"(rr:template "{}{{{}}}")", start, name), enclose(last, '\'')};
  }
  if (term.type() == Datatype::integer && term.small_integer() &&
      canonical_lexical(term.text(), term.type()) == term.text())
    return {fmt::format(R"(rr:column "{}_number")", name), "NULL", term.text()};
  // A cell that is ill-typed would be a data error.
  if (!is_valid_lexical(term.text(), term.type())) return {"rr:constant " + write_term(term, {})};
  const std::string qualifier = term.type() == Datatype::lang_string
                                    ? "rr:language " + quote(term.language())
                                    : fmt::format("rr:datatype <{}>", term.datatype());
  return {fmt::format(R"(rr:column "{}" ; {})", name, qualifier), enclose(term.text(), '\'')};
}

}  // namespace

void write_mapped_triples(const std::vector<Quad>& quads, const Workspace& workspace) {
  std::string script = "CREATE TABLE triple (FORM INTEGER, S TEXT, O TEXT, O_NUMBER INTEGER);\n";
  std::map<std::string, std::size_t> forms;
  for (const Quad& quad : quads) {
    const MappedCell subject = mapped_cell(quad.subject, "s");
    const MappedCell object = mapped_cell(quad.object, "o");
    const std::string form = fmt::format(
        "rr:subjectMap [ {} {} ] ; rr:predicateObjectMap [ rr:predicate <{}> ; rr:objectMap [ {} ] "
        "]",
        subject.term_map, quad.graph ? fmt::format("; rr:graph <{}>", quad.graph->text()) : "",
        quad.predicate.text(), object.term_map);
    script += fmt::format("INSERT INTO triple VALUES ({}, {}, {}, {});\n",
                          forms.try_emplace(form, forms.size()).first->second, subject.text,
                          object.text, object.number);
  }
  forms.try_emplace(R"(rr:subjectMap [ rr:template "urn:none:{s}" ; rr:class <urn:none> ])",
                    forms.size());
  std::string mapping = "@prefix rr: <http://www.w3.org/ns/r2rml#> .\n";
  for (const auto& [form, number] : forms)
    mapping += fmt::format(
        "<#Form{0}> rr:logicalTable [ rr:sqlQuery \"SELECT * FROM triple WHERE form = {0}\" ] ; "
        "{1} .\n",
        number, form);
  workspace.write("triples.sql", script);
  workspace.write("triples.ttl", mapping);
}

}  // namespace rifd2rme::test
