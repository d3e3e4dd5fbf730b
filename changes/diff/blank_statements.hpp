// Compares the statements that have blank nodes, whatever their labels.
//
// Most blank nodes stand in no statement with another. Such a node is known by its statements, with
// its label erased, so those are compared on disk. The others are linked, and their links are held
// in memory.
#pragma once

#include <unordered_map>

#include "changes/diff/isomorphism.hpp"
#include "changes/diff/record_groups.hpp"
#include "kb/rdf/statement_text.hpp"

namespace rifd2rme {

bool has_blank_node(const TermTexts& terms);
/// The statement with `[]` for each blank node.
std::string without_labels(std::string_view line);

class BlankStatements {
 public:
  /// Told of each statement whose blank nodes have no partners. A side is 0 or 1.
  using Unmatched = std::function<void(std::size_t side, std::string_view line)>;

  explicit BlankStatements(std::size_t memory)
      : by_node_(memory / 2), by_content_(memory / 2), linked_(memory / 2) {}

  /// Each is added once for its side.
  void add(std::size_t side, std::string_view line);
  /// Gives the number of nodes on each side that have no partner.
  std::array<std::uint64_t, 2> compare(const Unmatched& report);

 private:
  void take_node(std::size_t side, std::string_view label, std::span<const std::string_view> lines);
  BlankGraph::NodeNumber number_of(std::size_t side, std::string_view label);

  RecordGroups by_node_;     ///< The statements of each node.
  RecordGroups by_content_;  ///< The nodes that are not linked, by a hash of their statements.
  RecordGroups linked_;      ///< The statements of the others, by the number of their first node.
  std::array<BlankGraph, 2> graphs_;
  std::array<std::unordered_map<std::string, BlankGraph::NodeNumber>, 2> numbers_;
};

}  // namespace rifd2rme
