// A topic is a set of facts that rules are ordered and chosen by: the triples of a predicate, those
// of rdf:type and a class, or the facts of a predicate of the user's.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "algebra/term_shape.hpp"
#include "kb/fact.hpp"

namespace rifd2rme {

const Value& rdf_type();

struct Topic {
  bool is_of_triples = true;
  std::optional<Value> predicate;  ///< Any will do where there is none.
  /// The class of rdf:type, or else the resource that a user's predicate has first.
  std::optional<Value> detail;

  /// `relation` is empty for a triple.
  static Topic of(const std::string& relation, std::span<const Expression> terms);
  static Topic of(const Statement& statement) { return of(statement.relation, statement.terms); }
  static Topic of(const Fact& fact);

  /// The place of the detail among the terms.
  [[nodiscard]] std::size_t detail_position() const {
    return is_of_triples ? Statement::object : 0;
  }
  [[nodiscard]] bool overlaps(const Topic& other) const;
  /// False if the templates of a statement of an overlapping topic show that it gives none of this.
  [[nodiscard]] bool may_come_from(const Statement& statement) const;
  [[nodiscard]] std::string describe() const;

  auto operator<=>(const Topic&) const = default;
};

/// Finds the items whose topics overlap a topic, in an order that depends only on what was added.
template <typename Item>
class TopicIndex {
 public:
  void add(const Topic& topic, Item item) {
    if (!topic.predicate) {
      of_any_predicate_.push_back(std::move(item));
      return;
    }
    if (topic.is_of_triples) of_some_predicate_.push_back(item);
    Group& group = groups_[*topic.predicate];
    group.all.push_back(item);
    (topic.detail ? group.by_detail[*topic.detail] : group.of_any_detail)
        .push_back(std::move(item));
  }

  template <typename Visit>
  void for_each_overlap(const Topic& topic, const Visit& visit) const {
    const auto visit_all = [&](const std::vector<Item>& items) {
      for (const Item& item : items) visit(item);
    };
    if (topic.is_of_triples) visit_all(of_any_predicate_);
    if (!topic.predicate) {
      visit_all(of_some_predicate_);
      return;
    }
    const auto group = groups_.find(*topic.predicate);
    if (group == groups_.end()) return;
    visit_all(topic.detail ? group->second.of_any_detail : group->second.all);
    if (!topic.detail) return;
    const auto same = group->second.by_detail.find(*topic.detail);
    if (same != group->second.by_detail.end()) visit_all(same->second);
  }

  [[nodiscard]] std::vector<Item> overlapping(const Topic& topic) const {
    std::vector<Item> found;
    for_each_overlap(topic, [&](const Item& item) { found.push_back(item); });
    return found;
  }

  [[nodiscard]] bool has_overlap(const Topic& topic) const {
    if (topic.is_of_triples && !of_any_predicate_.empty()) return true;
    if (!topic.predicate) return !of_some_predicate_.empty();
    const auto group = groups_.find(*topic.predicate);
    return group != groups_.end() && (!topic.detail || !group->second.of_any_detail.empty() ||
                                      group->second.by_detail.contains(*topic.detail));
  }

 private:
  struct Group {
    std::vector<Item> all;
    std::vector<Item> of_any_detail;
    std::unordered_map<Value, std::vector<Item>, ValueHash> by_detail;
  };

  /// By predicate. That of a user's is a string, so it is never a triple's.
  std::unordered_map<Value, Group, ValueHash> groups_;
  std::vector<Item> of_any_predicate_;
  std::vector<Item> of_some_predicate_;  ///< Only those of triples.
};

/// A fact of the data: a triple is a frame, and a user's predicate is named by a string.
Fact data_fact(const std::string& relation, std::vector<Value> terms);
/// Empty for a triple.
inline const std::string& relation_of(const Fact& fact) { return fact.predicate.name.text(); }

}  // namespace rifd2rme
