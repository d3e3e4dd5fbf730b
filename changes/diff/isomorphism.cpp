#include "changes/diff/isomorphism.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "kb/support/cancellation.hpp"

namespace rifd2rme {
namespace {

using NodeNumber = BlankGraph::NodeNumber;
using Colours = std::vector<std::uint64_t>;

/// SplitMix64's last step. Sums of such hashes stand for multisets, so every bit has to be mixed.
std::uint64_t scramble(std::uint64_t hash, std::uint64_t more) {
  hash = (hash * 0xD6E8FEB86659FD93U) + more + 0x9E3779B97F4A7C15U;
  hash = (hash ^ (hash >> 30U)) * 0xBF58476D1CE4E5B9U;
  hash = (hash ^ (hash >> 27U)) * 0x94D049BB133111EBU;
  return hash ^ (hash >> 31U);
}

Colours in_order(Colours colours) {
  std::ranges::sort(colours);
  return colours;
}

std::size_t count_distinct(const Colours& colours) {
  Colours sorted = in_order(colours);
  return sorted.size() - std::ranges::unique(sorted).size();
}

void refine(BlankGraph& graph) {
  for (std::size_t before = 0, now = count_distinct(graph.colours); now != before;
       before = std::exchange(now, count_distinct(graph.colours))) {
    stop_if_cancelled();
    Colours around(graph.colours.size());
    for (const BlankGraph::Edge& edge : graph.edges) {
      std::uint64_t hash = edge.label;
      for (const NodeNumber node : edge.nodes)
        hash = scramble(hash, node == BlankGraph::no_node ? 0 : graph.colours[node]);
      for (std::size_t position = 0; position < edge.nodes.size(); ++position) {
        if (edge.nodes[position] != BlankGraph::no_node)
          around[edge.nodes[position]] += scramble(hash, position);
      }
    }
    std::ranges::transform(graph.colours, around, graph.colours.begin(), scramble);
  }
}

std::uint64_t signature_of(const BlankGraph& graph) {
  std::uint64_t sum = 0;
  for (const std::uint64_t colour : graph.colours) sum += scramble(colour, 0);
  return sum;
}

struct Parts {
  std::vector<BlankGraph> graphs;  ///< Each is refined.
  std::vector<NodeNumber> part_of_node;
};

/// For each node, one that stands for all that are connected to it.
template <typename IsFree>
std::vector<NodeNumber> roots_in(const BlankGraph& graph, const IsFree& is_free) {
  std::vector<NodeNumber> parent(graph.colours.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root_of = [&](NodeNumber node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  for (const BlankGraph::Edge& edge : graph.edges) {
    for (const NodeNumber node : edge.nodes) {
      if (is_free(node))
        parent[root_of(node)] = root_of(*std::ranges::find_if(edge.nodes, is_free));
    }
  }
  for (NodeNumber node = 0; node < parent.size(); ++node) parent[node] = root_of(node);
  return parent;
}

/// A node that is `fixed` joins nothing, and is in no part. Its colour goes into its edges' labels.
Parts connected_parts(const BlankGraph& graph, const std::vector<bool>& fixed) {
  const auto is_free = [&](NodeNumber node) { return node != BlankGraph::no_node && !fixed[node]; };
  const std::vector<NodeNumber> roots = roots_in(graph, is_free);
  Parts parts{{}, std::vector(roots.size(), BlankGraph::no_node)};
  std::vector<NodeNumber> number_in_part(roots.size());
  for (NodeNumber node = 0; node < roots.size(); ++node) {
    if (fixed[node]) continue;
    NodeNumber& part = parts.part_of_node[roots[node]];
    if (part == BlankGraph::no_node) {
      part = static_cast<NodeNumber>(parts.graphs.size());
      parts.graphs.emplace_back();
    }
    parts.part_of_node[node] = part;
    number_in_part[node] = static_cast<NodeNumber>(parts.graphs[part].colours.size());
    parts.graphs[part].colours.push_back(graph.colours[node]);
  }
  for (BlankGraph::Edge edge : graph.edges) {
    const auto* first = std::ranges::find_if(edge.nodes, is_free);
    if (first == edge.nodes.end()) continue;
    BlankGraph& part = parts.graphs[parts.part_of_node[*first]];
    for (NodeNumber& node : edge.nodes) {
      const bool is_fixed = node != BlankGraph::no_node && fixed[node];
      edge.label = scramble(edge.label, is_fixed ? graph.colours[node] : 0);
      node = is_free(node) ? number_in_part[node] : BlankGraph::no_node;
    }
    part.edges.push_back(edge);
  }
  std::ranges::for_each(parts.graphs, refine);
  return parts;
}

bool are_isomorphic(const BlankGraph& first, const BlankGraph& second);

/// For each part of each side, whether it has a partner.
std::array<std::vector<bool>, 2> pair_off(const Parts& first, const Parts& second) {
  std::multimap<std::uint64_t, std::size_t> unpaired;
  for (const BlankGraph& part : second.graphs)
    unpaired.emplace(signature_of(part), unpaired.size());
  std::array paired{std::vector<bool>(first.graphs.size()),
                    std::vector<bool>(second.graphs.size())};
  for (std::size_t i = 0; i < first.graphs.size(); ++i) {
    const auto [begin, end] = unpaired.equal_range(signature_of(first.graphs[i]));
    const auto partner = std::find_if(begin, end, [&](const auto& candidate) {
      return are_isomorphic(first.graphs[i], second.graphs[candidate.second]);
    });
    if (partner == end) continue;
    paired[0][i] = paired[1][partner->second] = true;
    unpaired.erase(partner);
  }
  return paired;
}

std::vector<bool> nodes_with_own_colour(const BlankGraph& graph, const Colours& sorted) {
  std::vector<bool> is_alone;
  is_alone.reserve(graph.colours.size());
  for (const std::uint64_t colour : graph.colours)
    is_alone.push_back(std::ranges::equal_range(sorted, colour).size() == 1);
  return is_alone;
}

BlankGraph singling_out(BlankGraph graph, std::size_t node) {
  graph.colours[node] = scramble(graph.colours[node], 1);
  refine(graph);
  return graph;
}

/// Both are connected and refined.
bool are_isomorphic(const BlankGraph& first, const BlankGraph& second) {
  const Colours sorted = in_order(first.colours);
  if (sorted != in_order(second.colours)) return false;
  const std::vector<bool> fixed = nodes_with_own_colour(first, sorted);
  if (std::ranges::count(fixed, true) != 0) {
    return std::ranges::all_of(
        pair_off(connected_parts(first, fixed),
                 connected_parts(second, nodes_with_own_colour(second, sorted))),
        [](const std::vector<bool>& paired) { return std::ranges::count(paired, false) == 0; });
  }
  const BlankGraph with_first_node = singling_out(first, 0);
  for (std::size_t node = 0; node < second.colours.size(); ++node) {
    if (second.colours[node] == first.colours[0] &&
        are_isomorphic(with_first_node, singling_out(second, node)))
      return true;
  }
  return false;
}

}  // namespace

std::array<std::vector<bool>, 2> match_parts(const BlankGraph& first, const BlankGraph& second) {
  const std::array parts{connected_parts(first, std::vector<bool>(first.colours.size())),
                         connected_parts(second, std::vector<bool>(second.colours.size()))};
  const std::array<std::vector<bool>, 2> paired = pair_off(parts[0], parts[1]);
  std::array<std::vector<bool>, 2> matched;
  for (const std::size_t side : {0U, 1U}) {
    for (const NodeNumber part : parts.at(side).part_of_node)
      matched.at(side).push_back(paired.at(side)[part]);
  }
  return matched;
}

}  // namespace rifd2rme
