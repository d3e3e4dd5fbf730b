// Pairs off the connected parts of two graphs of blank nodes that are the same but for their
// labels.
//
// Each node has a *colour*: a hash of all that is known of it. *Refining* adds the colours of a
// node's neighbours to its own, until that tells no more nodes apart. Isomorphic parts end with the
// same colours. A node whose colour is then its own has only one possible partner, so it is taken
// out, and what is left falls into smaller parts. In a ring, where all nodes look alike, one node
// is paired with each candidate in turn.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace rifd2rme {

struct BlankGraph {
  using NodeNumber = std::uint32_t;
  static constexpr NodeNumber no_node = UINT32_MAX;

  /// A statement with several blank nodes.
  struct Edge {
    std::array<NodeNumber, 3> nodes{no_node, no_node, no_node};  ///< Subject, object and graph.
    std::uint64_t label = 0;                                     ///< A hash of its other terms.
  };

  std::vector<std::uint64_t> colours;
  std::vector<Edge> edges;
};

/// For each node of each graph, whether its connected part has a partner in the other.
std::array<std::vector<bool>, 2> match_parts(const BlankGraph& first, const BlankGraph& second);

}  // namespace rifd2rme
