// The instances of the rules that match, and the strategy rif:forwardChaining that picks one
// (RIF-PRD, section 4.2.5): refraction, then priority, then recency.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "engine/compiler/program.hpp"
#include "kb/relation.hpp"

namespace rifd2rme {

/// Ties go to the rule that comes first in the document, and then to the instance whose variables,
/// in the order of their declaration, have the least values.
class ConflictSet {
 public:
  struct Instance {
    std::size_t rule = 0;
    std::span<const Term> values;  ///< Valid until the set changes.
  };

  struct Rival {
    std::size_t rule = 0;
    std::vector<Term> values;
    std::uint64_t state = 0;  ///< Greater for one that is more recent.
  };
  struct Survey {
    std::vector<Rival> first;  ///< In the order in which they would be picked.
    std::size_t waiting = 0;
    std::size_t refracted = 0;
  };

  ConflictSet(const std::vector<Rule>& rules, const TermTable& terms);

  [[nodiscard]] bool contains(std::size_t rule, const Term* values) const;
  /// An instance that is there already keeps its recency, and stays refracted if it has fired.
  void add(std::size_t rule, const Term* values);
  void remove(std::size_t rule, const Term* values);
  /// Ends a state. Instances added after this are more recent than those added before.
  void end_state();
  /// The instance to fire, which is refracted from now until it leaves the set.
  std::optional<Instance> pick();
  [[nodiscard]] Survey survey(std::size_t limit) const;
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  /// The ticket of an instance that has fired.
  static constexpr std::uint64_t spent = UINT64_MAX;

  struct Waiting {
    std::uint32_t rule = 0;
    Relation::Row row = 0;
    std::uint64_t ticket = 0;
    std::uint64_t state = 0;
  };
  struct Instances {
    std::unique_ptr<Relation> values;
    /// For each row, the ticket of its place in a queue. Any other ticket for the row is stale.
    std::vector<std::uint64_t> tickets;
    std::size_t level = 0;
  };

  [[nodiscard]] bool is_stale(const Waiting& waiting) const {
    return rules_[waiting.rule].tickets[waiting.row] != waiting.ticket;
  }

  const TermTable* terms_;
  std::vector<Instances> rules_;
  /// A stack for each priority, the highest first. The most recent instance is on top.
  std::vector<std::vector<Waiting>> levels_;
  std::size_t first_level_ = 0;  ///< All before it are empty.
  std::vector<Waiting> entered_;
  std::uint64_t last_ticket_ = 0;
  std::uint64_t state_ = 0;
  std::size_t size_ = 0;
  std::size_t refracted_ = 0;
  std::size_t queued_ = 0;
};

}  // namespace rifd2rme
