// RDF as Serd reads it, to compare the product's output with what is expected.
#pragma once

#include <array>
#include <set>
#include <string>

#include "kb/rdf/turtle_reader.hpp"

namespace rifd2rme::test {

/// Subject, predicate, object and graph. The default graph is the empty string.
using Statement = std::array<Value, 4>;
using Graph = std::set<Statement>;

/// Throws if the text is malformed or, unless `may_repeat`, has a statement twice.
Graph parse_graph(const std::string& text, RdfSyntax syntax = RdfSyntax::n_quads,
                  bool may_repeat = false);

/// Empty if the graphs are the same but for the labels of blank nodes. Else it says how they
/// differ.
std::string difference(const Graph& expected, const Graph& actual);

}  // namespace rifd2rme::test
