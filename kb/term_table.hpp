// Gives each value a number, so that the reasoner matches and indexes numbers.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "kb/value.hpp"

namespace rifd2rme {

/// A value in a `TermTable`. Terms are equal when their values are equal in RIF's sense, yet each
/// remembers the `entry` with its own lexical form, because that may reach the output.
struct Term {
  std::uint32_t identity = 0;
  std::uint32_t entry = 0;

  bool operator==(const Term& other) const { return identity == other.identity; }
};

class TermTable {
 public:
  Term intern(Value value);
  /// The same as `intern(Value::integer(number))`, but quick for a number seen lately.
  Term intern(std::int64_t number);
  /// The term's value, if that is an integer that fits.
  [[nodiscard]] const std::int64_t* integer(Term term) const {
    const Entry& entry = entries_[term.entry];
    return entry.is_integer ? &entry.number : nullptr;
  }
  /// The reference stays valid as the table grows.
  const Value& operator[](Term term) const { return values_[term.entry]; }
  /// A fixed order of values: integers by size, then all else as `Value` orders it.
  [[nodiscard]] bool precedes(Term a, Term b) const;
  /// Orders tuples of one length by their first terms that differ.
  [[nodiscard]] bool precedes(std::span<const Term> a, std::span<const Term> b) const {
    for (std::size_t i = 0; i < a.size(); ++i) {
      if (a[i] != b[i]) return precedes(a[i], b[i]);
    }
    return false;
  }
  /// The sum of the values' weights.
  [[nodiscard]] std::size_t weight() const { return weight_; }

 private:
  struct Bucket {
    std::uint32_t hash = 0;
    std::uint32_t entry = 0;  ///< One more than the value's number; 0 in a free slot.
  };
  struct Entry {
    std::int64_t number = 0;
    std::uint32_t identity = 0;
    bool is_integer = false;
  };

  void place(Bucket slot);

  std::deque<Value> values_;
  std::vector<Entry> entries_;
  std::vector<Bucket> buckets_ = std::vector<Bucket>(256);
  /// By the low bits of the number.
  std::vector<std::optional<Term>> recent_integers_;
  std::size_t weight_ = 0;
};

}  // namespace rifd2rme
