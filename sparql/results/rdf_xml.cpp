#include "sparql/results/rdf_xml.hpp"

#include <fmt/core.h>

#include "kb/lexical.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::sparql {
namespace {

/// Where the XML name at the end of a property's IRI starts.
std::size_t start_of_name(std::string_view iri) {
  for (std::size_t start = iri.find_last_of("#/:") + 1; start < iri.size(); ++start) {
    if (!is_continuation(iri[start]) && is_valid_lexical(iri.substr(start), Datatype::nc_name))
      return start;
  }
  throw Error(fmt::format("RDF/XML cannot write the property <{}>", iri), "ask for Turtle");
}

/// `name` is the attribute that an IRI takes.
std::string node_attribute(const Answer& answer, TermId node, std::string_view name) {
  return answer[node].is_iri()
             ? fmt::format(R"( rdf:{}="{}")", name, escape_markup(answer[node].text()))
             : fmt::format(R"( rdf:nodeID="b{}")", node);
}

}  // namespace

void check_rdf_xml(const Answer& triples) {
  for (std::size_t i = 0; i < triples.rows->size(); ++i)
    start_of_name(triples[(*triples.rows)[i][1]].text());
}

void write_rdf_xml(const Answer& triples, const Sink& sink) {
  constexpr std::size_t block_size = std::size_t{64} << 10U;
  std::string block =
      fmt::format("<?xml version=\"1.0\"?>\n<rdf:RDF xmlns:rdf=\"{}\">\n", ns::rdf.iri);
  for (std::size_t i = 0; i < triples.rows->size(); ++i) {
    const std::span<const TermId> triple = (*triples.rows)[i];
    const std::string_view property = triples[triple[1]].text();
    const Value& object = triples[triple[2]];
    std::string attribute;
    if (!object.is_literal()) {
      attribute = node_attribute(triples, triple[2], "resource");
    } else if (object.type() == Datatype::lang_string) {
      attribute = fmt::format(R"( xml:lang="{}")", object.language());
    } else if (object.type() != Datatype::string) {
      attribute = fmt::format(R"( rdf:datatype="{}")", escape_markup(object.datatype()));
    }
    const std::size_t start = start_of_name(property);
    block +=
        fmt::format("<rdf:Description{0}><p:{1} xmlns:p=\"{2}\"{3}>{4}</p:{1}></rdf:Description>\n",
                    node_attribute(triples, triple[0], "about"), property.substr(start),
                    escape_markup(property.substr(0, start)), attribute,
                    object.is_literal() ? escape_markup(object.text()) : "");
    if (block.size() >= block_size) sink(std::exchange(block, {}));
  }
  sink(block + "</rdf:RDF>\n");
}

}  // namespace rifd2rme::sparql
