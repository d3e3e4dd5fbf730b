#include "algebra/rules/background.hpp"

#include <algorithm>

namespace rifd2rme {
Background::Background(std::vector<Fact> facts) : facts_(std::move(facts)) {
  std::ranges::sort(facts_);
  for (const Fact& fact : facts_) by_topic_.add(Topic::of(fact), &fact);
}

std::span<const Fact> Background::about(const Value& subject) const {
  const auto triples = std::ranges::equal_range(
      facts_, Predicate::Form::frame, {}, [](const Fact& fact) { return fact.predicate.form; });
  return std::ranges::equal_range(triples, subject, {}, [](const Fact& triple) -> const Value& {
    return triple.arguments[Statement::subject];
  });
}

bool Background::has_triple(const Value& subject, const Value& predicate,
                            const Value& object) const {
  return std::ranges::binary_search(about(subject), std::tie(predicate, object), {},
                                    [](const Fact& triple) {
                                      return std::tie(triple.arguments[Statement::predicate],
                                                      triple.arguments[Statement::object]);
                                    });
}

bool TrivialTriples::contains(const Fact& fact) const {
  if (!relation_of(fact).empty()) return false;
  const Value& predicate = fact.arguments[Statement::predicate];
  const Value& object = fact.arguments[Statement::object];
  return (object == fact.arguments[Statement::subject] && loops.contains(predicate)) ||
         with_object.contains({predicate, object});
}

}  // namespace rifd2rme
