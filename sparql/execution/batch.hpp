// Solutions that are held in memory, to be looked up together.
#pragma once

#include <algorithm>
#include <ranges>

#include "sparql/execution/producer.hpp"

namespace rifd2rme::sparql {

/// Past this many terms, to read all rows is likely to cost less than to look them up.
inline constexpr std::size_t max_looked_up = 10'000;

class Batch {
 public:
  Batch(const VariableList& variables, Execution& execution)
      : variables_(&variables),
        claim_(*execution.budget),
        reserved_(*execution.budget),
        solutions_(claim_),
        keys_(claim_),
        solution_(execution.width) {}

  void add(const Solution& solution);

  [[nodiscard]] std::size_t size() const { return solutions_.size(); }
  [[nodiscard]] bool is_large() const { return reserved_.is_large(); }

  /// Its terms for the batch's variables, packed.
  std::string_view operator[](std::size_t number) const { return solutions_[number]; }

  /// For those of the variables that all solutions bind, and not to too many terms.
  LookUps terms_of(const VariableList& variables);

  /// Call it once, after the last `add`. The list must outlive the batch.
  void index_on(const VariableList& keys);

  /// Visits the number of at least each solution that agrees with `other` on the keys, until that
  /// returns false.
  template <typename Visit>
  bool for_each_candidate(const Solution& other, const Visit& visit) {
    const bool has_keys = binds_all_keys(other);
    const std::optional<std::size_t> key =
        has_keys ? keys_.find(pack(other, *key_variables_, bytes_)) : std::nullopt;
    for (std::uint32_t number = key ? first_with_key_[*key] : none; number != none;
         number = next_with_key_[number]) {
      if (!visit(number)) return false;
    }
    return has_keys ? std::ranges::all_of(without_keys_, visit)
                    : std::ranges::all_of(std::views::iota(std::size_t{0}, size()), visit);
  }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  [[nodiscard]] bool binds_all_keys(const Solution& solution) const;

  const VariableList* variables_;
  const VariableList* key_variables_ = nullptr;
  Claim claim_;
  Claim reserved_;
  PackedList solutions_;
  PackedSet keys_;
  std::vector<std::uint32_t> first_with_key_;
  std::vector<std::uint32_t> next_with_key_;
  std::vector<std::uint32_t> without_keys_;
  Solution solution_;
  std::string bytes_;
};

/// Gives the input's solutions to `take`, batch by batch.
bool in_batches(const Producer& input, const LookUps& look_ups, const VariableList& variables,
                bool may_stop, Execution& execution, const std::function<bool(Batch&)>& take);

}  // namespace rifd2rme::sparql
