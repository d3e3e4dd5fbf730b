// The diff's verdict on small graphs of blank nodes, against trying every pairing of the nodes.
#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "changes/diff/graph_diff.hpp"

namespace rifd2rme::test {
namespace {

/// Subject, predicate, object and graph. A node below 0 is an IRI, or for a graph the default one.
using NumberedQuads = std::set<std::array<int, 4>>;

NumberedQuads relabelled(const NumberedQuads& quads, const std::vector<int>& labels) {
  const auto label = [&](int node) {
    return node < 0 ? node : labels[static_cast<std::size_t>(node)];
  };
  NumberedQuads result;
  for (const auto& [subject, predicate, object, graph] : quads)
    result.insert({label(subject), predicate, label(object), label(graph)});
  return result;
}

bool diff_finds_none(const NumberedQuads& first, const NumberedQuads& second) {
  const auto term = [](int node) {
    return node < 0 ? std::string("<urn:x>") : fmt::format("_:n{}", node);
  };
  GraphDiff diff(1 << 20);
  for (const std::size_t side : {0U, 1U}) {
    for (const auto& [subject, predicate, object, graph] : side == 0 ? first : second)
      diff.add(side, fmt::format("{} <urn:p{}> {} {}.\n", term(subject), predicate, term(object),
                                 graph < 0 ? "" : term(graph) + ' '));
  }
  return diff.finish(1).empty();
}

NumberedQuads rings_of(std::initializer_list<int> sizes) {
  NumberedQuads quads;
  int first = 0;
  for (const int size : sizes) {
    for (int i = 0; i < size; ++i) quads.insert({first + i, 0, first + ((i + 1) % size), -1});
    first += size;
  }
  return quads;
}

}  // namespace

TEST_CASE("graphs have no difference just if they are isomorphic") {
  constexpr int nodes = 5;
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the test is to repeat
  const auto any_node = [&] { return static_cast<int>(random() % (nodes + 1)) - 1; };
  std::array<int, 2> verdicts{};
  for (int round = 0; round < 600; ++round) {
    std::vector<int> labels(nodes);
    std::iota(labels.begin(), labels.end(), 0);
    NumberedQuads first;
    // A permutation's cycles make nodes that all look alike.
    for (auto layer = random() % 3; layer > 0; --layer) {
      std::ranges::shuffle(labels, random);
      for (int node = 0; node < nodes; ++node)
        first.insert({node, 0, labels[static_cast<std::size_t>(node)], -1});
    }
    for (auto more = random() % 4; more > 0; --more)
      first.insert({any_node(), static_cast<int>(random() % 2), any_node(),
                    random() % 4 == 0 ? any_node() : -1});
    std::ranges::shuffle(labels, random);
    NumberedQuads second = relabelled(first, labels);
    if (second.size() > 1 && random() % 2 == 0) {
      auto one = second.extract(second.begin());
      auto other = second.extract(std::prev(second.end()));
      std::swap(one.value()[2], other.value()[2]);
      second.insert({one.value(), other.value()});
    }
    std::ranges::sort(labels);
    bool are_isomorphic = relabelled(first, labels) == second;
    while (!are_isomorphic && std::ranges::next_permutation(labels).found)
      are_isomorphic = relabelled(first, labels) == second;
    CAPTURE(round);
    CHECK(diff_finds_none(first, second) == are_isomorphic);
    ++verdicts.at(are_isomorphic ? 1 : 0);
  }
  CHECK(std::ranges::min(verdicts) > 100);
}

TEST_CASE("nodes that look alike are told apart by trial, and a clique takes no factorial time") {
  const auto with_hub = [](NumberedQuads quads) {
    for (int node = 0; node < 12; ++node) quads.insert({99, 1, node, -1});
    return quads;
  };
  CHECK_FALSE(diff_finds_none(with_hub(rings_of({6, 6})), with_hub(rings_of({3, 3, 6}))));
  CHECK(diff_finds_none(with_hub(rings_of({6, 3, 3})), with_hub(rings_of({3, 3, 6}))));
  NumberedQuads clique;
  for (int pair = 0; pair < 30 * 30; ++pair) clique.insert({pair / 30, 0, pair % 30, -1});
  CHECK(diff_finds_none(clique, clique));
}

}  // namespace rifd2rme::test
