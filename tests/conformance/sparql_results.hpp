// Answers to SPARQL queries as graphs, so that they compare whatever their blank nodes are called.
#pragma once

#include <filesystem>
#include <map>

#include "tests/support/graph.hpp"

namespace rifd2rme::test {

using Binding = std::map<std::string, Value>;

struct Results {
  std::set<std::string> variables;
  std::vector<Binding> rows;  ///< ASK has one row for true.
};

/// Reads Turtle or RDF/XML. The base is the file's own IRI.
std::vector<Quad> read_rdf_file(const std::filesystem::path& path);

/// `format` is srx, srj, tsv or csv.
Results parse_results(const std::string& text, const std::string& format);
/// From the suite's own vocabulary for result sets.
Results results_in(const std::vector<Quad>& quads);

/// Numbers of one datatype are the same if their values are, since a computed one has no fixed
/// form.
Graph as_graph(const Results& results, bool is_ordered, bool ignores_repeats);

}  // namespace rifd2rme::test
