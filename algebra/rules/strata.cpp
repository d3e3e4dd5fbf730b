#include "algebra/rules/strata.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <map>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t unvisited = SIZE_MAX;

/// A node for each rule, and then one for each topic that is read. A rule depends on the topics
/// that it reads, and a topic on the rules that may conclude it.
class DependencyGraph {
 public:
  explicit DependencyGraph(std::vector<DataRule>& rules) : rules_(&rules), nodes_(rules.size()) {
    TopicIndex<std::size_t> by_head;
    for (std::size_t rule = 0; rule < rules.size(); ++rule) {
      if (!rules[rule].head.is_error) by_head.add(Topic::of(rules[rule].head), rule);
    }
    std::map<Topic, std::size_t> numbers;
    for (std::size_t rule = 0; rule < rules.size(); ++rule) {
      for_each_atom(rules[rule].body, [&](const Atom& atom, bool is_negated) {
        const auto [entry, is_new] = numbers.try_emplace(atom.topic(), nodes_.size());
        if (is_new) {
          Node& node = nodes_.emplace_back(Node{.topic = entry->first});
          by_head.for_each_overlap(node.topic,
                                   [&](std::size_t source) { node.edges.push_back({source}); });
        }
        nodes_[rule].edges.push_back(
            {entry->second, is_negated || !rules[rule].aggregations.empty()});
      });
    }
  }

  /// Tarjan's algorithm, which finishes a component after all those that it depends on.
  void rank() {
    for (std::size_t start = 0; start < rules_->size(); ++start) {
      if (nodes_[start].order == unvisited) enter(start);
      while (!path_.empty()) advance();
    }
  }

 private:
  struct Edge {
    std::size_t to = 0;
    bool needs_all = false;  ///< All facts must be known before the rule can run.
  };
  struct Node {
    Topic topic;
    std::vector<Edge> edges;
    std::size_t next_edge = 0;
    std::size_t order = unvisited;
    std::size_t earliest = 0;  ///< The least order that it reaches among the open nodes.
    std::size_t component = unvisited;
    std::size_t stratum = 0;
  };

  void enter(std::size_t number) {
    nodes_[number].order = nodes_[number].earliest = visited_++;
    path_.push_back(number);
    open_.push_back(number);
  }

  void advance() {
    const std::size_t number = path_.back();
    Node& node = nodes_[number];
    if (node.next_edge == node.edges.size()) {
      path_.pop_back();
      if (node.earliest == node.order) close_component(number);
      return;
    }
    const std::size_t to = node.edges[node.next_edge].to;
    if (nodes_[to].order == unvisited) {
      enter(to);
      return;
    }
    if (nodes_[to].component == unvisited)
      node.earliest = std::min(node.earliest, nodes_[to].earliest);
    ++node.next_edge;
  }

  void close_component(std::size_t root) {
    std::vector<std::size_t> members;
    while (members.empty() || members.back() != root) {
      nodes_[members.emplace_back(open_.back())].component = components_;
      open_.pop_back();
    }
    std::ranges::sort(members);
    std::size_t stratum = 0;
    for (const std::size_t member : members) {
      for (const Edge& edge : nodes_[member].edges) {
        if (edge.needs_all && nodes_[edge.to].component == components_)
          throw cycle(member, edge.to);
        stratum = std::max(stratum, nodes_[edge.to].stratum + (edge.needs_all ? 1 : 0));
      }
    }
    for (const std::size_t member : members) {
      nodes_[member].stratum = stratum;
      if (member >= rules_->size()) continue;
      DataRule& rule = (*rules_)[member];
      rule.stratum = stratum;
      rule.component = components_;
      rule.is_recursive = members.size() > 1;
    }
    ++components_;
  }

  /// The nodes of a shortest way, both ends included.
  [[nodiscard]] std::deque<std::size_t> way_between(std::size_t from, std::size_t to) const {
    std::map<std::size_t, std::size_t> reached_from{{from, from}};
    for (std::deque<std::size_t> queue{from}; !reached_from.contains(to); queue.pop_front()) {
      for (const Edge& edge : nodes_[queue.front()].edges) {
        if (reached_from.emplace(edge.to, queue.front()).second) queue.push_back(edge.to);
      }
    }
    std::deque<std::size_t> way{to};
    while (way.front() != from) way.push_front(reached_from.at(way.front()));
    return way;
  }

  [[nodiscard]] Error cycle(std::size_t rule, std::size_t topic) const {
    const DataRule& culprit = (*rules_)[rule];
    const bool aggregates = !culprit.aggregations.empty();
    std::string text = culprit.head.origin->rule->describe();
    const std::deque<std::size_t> way = way_between(topic, rule);
    // An aggregate reads its own rule's solutions, which the user has not named.
    for (std::size_t at = 0, first = aggregates ? 2 : 0; at < way.size(); at += 2) {
      if (at < first) continue;
      text += fmt::format("{} {}, which {} concludes",
                          at != first ? " from" : (aggregates ? " aggregates" : " negates"),
                          nodes_[way[at]].topic.describe(),
                          (*rules_)[way[at + 1]].head.origin->rule->describe());
    }
    return {culprit.head.origin->position,
            fmt::format("a cycle through {}: {}", aggregates ? "an aggregate" : "Not", text),
            "such a rule needs all facts of what it reads; give its conclusion another predicate "
            "or class"};
  }

  std::vector<DataRule>* rules_;
  std::deque<Node> nodes_;
  std::vector<std::size_t> path_;
  std::vector<std::size_t> open_;
  std::size_t visited_ = 0;
  std::size_t components_ = 0;
};

}  // namespace

void stratify(std::vector<DataRule>& rules) {
  DependencyGraph(rules).rank();
  std::vector<std::pair<std::size_t, std::size_t>> order;
  order.reserve(rules.size());
  for (const DataRule& rule : rules) order.emplace_back(rule.component, order.size());
  std::ranges::sort(order);
  std::vector<DataRule> sorted;
  sorted.reserve(rules.size());
  for (const auto& [component, number] : order) sorted.push_back(std::move(rules[number]));
  rules = std::move(sorted);
}

}  // namespace rifd2rme
