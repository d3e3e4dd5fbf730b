#include "engine/rdf_import.hpp"

#include <fmt/core.h>

#include <set>

#include "engine/builtins/casts.hpp"
#include "engine/rdf_xml_reader.hpp"
#include "kb/iri.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

RdfDocument read_imported_graph(const Source& source, const std::string& location) {
  RdfDocument graph =
      read_graph(source, has_scheme(location) ? location : file_iri(source->name()));
  for (const Quad& quad : graph.quads) {
    const Value& object = quad.object;
    if (!object.is_literal()) continue;
    if (object.datatype() == ns::rif("iri") || object.datatype() == ns::rdf("PlainLiteral")) {
      throw Error(quad.position, fmt::format("an imported graph may not have literals of type {}",
                                             short_name(object.datatype())));
    }
    if (!is_well_typed(object.text(), object.type())) {
      throw Error(quad.position, fmt::format("{} is not a valid {}", quote_briefly(object.text()),
                                             short_name(object.datatype())));
    }
  }
  return graph;
}

}  // namespace

std::vector<Fact> graph_as_facts(const Source& source, const std::string& location,
                                 Prefixes& prefixes) {
  const RdfDocument graph = read_imported_graph(source, location);
  prefixes.fill_from(graph.prefixes);
  std::vector<Fact> facts;
  facts.reserve(graph.quads.size());
  for (const Quad& quad : graph.quads) {
    facts.push_back({Predicate::frame(), {quad.subject, quad.predicate, quad.object}});
  }
  return facts;
}

syntax::Formula graph_as_condition(const Source& source) {
  using syntax::Formula;
  Formula all{.node = {{source, 0}}, .kind = Formula::Kind::conjunction};
  Formula result{.node = all.node, .kind = Formula::Kind::exists};
  std::set<Value> blank_nodes;
  for (const Quad& quad : read_imported_graph(source, "").quads) {
    Formula& frame =
        all.parts.emplace_back(Formula{.node = {quad.position}, .kind = Formula::Kind::frame});
    for (const Value& value : {quad.subject, quad.predicate, quad.object}) {
      const auto kind =
          value.is_local() ? syntax::Term::Kind::variable : syntax::Term::Kind::constant;
      frame.terms.push_back({frame.node, kind, value});
      if (value.is_local() && blank_nodes.insert(value).second)
        result.terms.push_back(frame.terms.back());
    }
  }
  result.parts.push_back(std::move(all));
  return result;
}

}  // namespace rifd2rme
