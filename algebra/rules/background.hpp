// The facts that rules over the data see beside the mapped graph, and that are not written: those
// of an ontology, stated or implied by it alone.
#pragma once

#include <set>

#include "algebra/rules/topic.hpp"

namespace rifd2rme {

class Background {
 public:
  /// Each is a `data_fact`.
  explicit Background(std::vector<Fact> facts = {});
  Background(const Background&) = delete;
  Background& operator=(const Background&) = delete;
  ~Background() = default;

  [[nodiscard]] const std::vector<Fact>& all() const { return facts_; }
  [[nodiscard]] const TopicIndex<const Fact*>& by_topic() const { return by_topic_; }
  /// The triples that have this subject.
  [[nodiscard]] std::span<const Fact> about(const Value& subject) const;
  [[nodiscard]] bool has_triple(const Value& subject, const Value& predicate,
                                const Value& object) const;

 private:
  std::vector<Fact> facts_;  ///< In order.
  TopicIndex<const Fact*> by_topic_;
};

/// The triples that say nothing, and that no rule is to conclude.
struct TrivialTriples {
  std::set<std::pair<Value, Value>> with_object;  ///< A predicate and an object.
  std::set<Value> loops;  ///< The predicates whose triples are trivial from a thing to itself.

  [[nodiscard]] bool contains(const Fact& fact) const;
};

}  // namespace rifd2rme
