// The differences between two graphs of any size.
#pragma once

#include <map>
#include <set>

#include "algebra/execution/statement_set.hpp"
#include "algebra/readable_notation.hpp"

namespace rifd2rme {

/// Each pair has the first graph's figure and the second's.
struct GraphDifference {
  struct OfPredicate {
    std::array<std::uint64_t, 2> counts{};
    std::array<std::set<std::string>, 2> examples;  ///< The least, as lines of N-Quads with no end.
  };

  std::map<std::string, OfPredicate> predicates;  ///< By their IRIs.
  std::array<std::uint64_t, 2> totals{};
  std::array<std::uint64_t, 2> unmatched_blank_nodes{};
  std::uint64_t common = 0;

  [[nodiscard]] bool empty() const { return predicates.empty(); }
};

class GraphDiff {
 public:
  explicit GraphDiff(std::size_t memory) : memory_(memory), statements_(memory / 2) {}

  /// `lines` are N-Quads as we write them, and may repeat. Several threads may add at once.
  void add(std::size_t side, std::string_view lines);
  GraphDifference finish(std::size_t max_examples);

 private:
  std::size_t memory_;
  StatementSet statements_;
};

/// `graphs` are what the two are called.
std::string write_difference(const GraphDifference& difference,
                             const std::array<std::string, 2>& graphs, const ShortNames& names);

}  // namespace rifd2rme
