// Turns the triples of a query's tree into patterns (sections 18.2.2.3 to 18.2.2.5).
#pragma once

#include "sparql/parser/term_reader.hpp"

namespace rifd2rme::sparql {

struct TripleBlock {
  std::vector<QuadPattern> quads;
  std::vector<op::PathBetween>
      paths;  ///< What is left of paths once sequences and inverses are undone.
};

class TripleReader {
 public:
  explicit TripleReader(TermReader& terms) : terms_(&terms) {}

  /// Reads one basic graph pattern. Its blank nodes become variables, and no other may use them.
  TripleBlock pattern(const std::vector<const SyntaxNode*>& triples);
  /// Reads the template of CONSTRUCT.
  std::vector<QuadPattern> construction(const SyntaxNode& node);

 private:
  void read(const SyntaxNode& triples);
  PatternTerm graph_node(const SyntaxNode& node);
  PatternTerm blank_node(const SyntaxNode& node);
  void add_properties(const PatternTerm& subject, std::span<const SyntaxNode> properties);
  void add_path(const PatternTerm& subject, const Path& path, const PatternTerm& object);
  Path path(const SyntaxNode& node);
  Path negated_set(const SyntaxNode& node);

  TermReader* terms_;
  TripleBlock block_;
  bool is_template_ = false;
  std::size_t blank_nodes_ = 0;
  std::map<std::string_view, PatternTerm> labels_;
  std::set<std::string_view> earlier_labels_;
};

}  // namespace rifd2rme::sparql
