// Solutions, in which terms are numbers, and the containers that hold them within a budget.
#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <map>
#include <unordered_map>

#include "sparql/algebra.hpp"
#include "sparql/evaluation/budget.hpp"

namespace rifd2rme::sparql {

using TermId = std::uint32_t;
inline constexpr TermId unbound = 0;
/// A term for each variable of the query.
using Solution = std::vector<TermId>;
/// Takes solutions until it returns false. So does each function that feeds one.
using Emit = std::function<bool(const Solution&)>;

/// Binds the place, unless it has another term.
inline bool unify(TermId& place, TermId term) {
  if (place == unbound) place = term;
  return place == term || term == unbound;
}

/// Finds the number of an item by its hash. The items are kept elsewhere.
class HashIndex {
 public:
  /// The number of the item for which `is_it` holds, else `next`, which is entered.
  template <typename Test>
  std::uint32_t find_or_add(std::size_t hash, std::uint32_t next, const Test& is_it) {
    if (2 * count_ >= entries_.size()) grow();
    for (std::size_t at = hash;; ++at) {
      Entry& entry = entries_[at & (entries_.size() - 1)];
      if (entry.number == none) {
        entry = {static_cast<std::uint32_t>(hash), next};
        ++count_;
        return next;
      }
      if (entry.hash == static_cast<std::uint32_t>(hash) && is_it(entry.number))
        return entry.number;
    }
  }
  /// The most bytes that an item takes here, as the index grows.
  static constexpr std::size_t bytes_an_item = 48;

 private:
  static constexpr std::uint32_t none = UINT32_MAX;
  struct Entry {
    std::uint32_t hash = 0;
    std::uint32_t number = none;
  };
  void grow();

  std::vector<Entry> entries_;
  std::size_t count_ = 0;
};

/// What the parts of one running query share: its budget, and the numbers of its terms.
class Context {
 public:
  explicit Context(const QueryLimits& limits) : budget(limits), claim_(budget) {}

  Budget budget;
  TermId intern(Value value);
  /// The reference stays valid.
  const Value& operator[](TermId term) const { return values_[term]; }

 private:
  Claim claim_;
  std::deque<Value> values_{Value()};
  HashIndex index_;
};

/// Rows of terms, all of one width.
class TermRows {
 public:
  TermRows(std::size_t width, Budget& budget) : width_(width), claim_(budget) {}

  void add(std::span<const TermId> row);
  /// Adds the row unless this function has added it before. Gives its number, and whether it is
  /// new.
  std::pair<std::size_t, bool> insert(std::span<const TermId> row);
  [[nodiscard]] std::size_t size() const { return size_; }
  std::span<const TermId> operator[](std::size_t row) const {
    return std::span(cells_).subspan(row * width_, width_);
  }

 private:
  std::size_t width_;
  std::size_t size_ = 0;
  Claim claim_;
  std::vector<TermId> cells_;
  HashIndex index_;
};

/// Solutions on some variables, to be joined with others.
class SolutionTable {
 public:
  SolutionTable(const Variables& variables, Budget& budget);

  /// All must be added before any is looked up.
  void add(const Solution& solution);
  /// Emits each solution that is compatible with `input`, merged with it. With `must_overlap`, only
  /// those that share a variable with it.
  bool join(const Solution& input, const Emit& emit, bool must_overlap = false);

 private:
  using Index = std::unordered_map<std::size_t, std::vector<std::uint32_t>>;
  const Index& index_on(const std::vector<std::size_t>& columns);

  std::vector<Variable> variables_;
  std::vector<bool> is_always_bound_;
  Budget* budget_;
  Claim claim_;
  TermRows rows_;
  std::map<std::vector<std::size_t>, Index> indexes_;
};

/// Fills `row` with the solution's terms for those variables.
template <typename Range>
std::span<const TermId> project(const Solution& solution, const Range& variables, Solution& row) {
  row.clear();
  for (const Variable variable : variables) row.push_back(solution[variable]);
  return row;
}

}  // namespace rifd2rme::sparql
