#include "kb/knowledge_base.hpp"

#include <algorithm>

namespace rifd2rme {

KnowledgeBase::KnowledgeBase(TermTable terms, const std::vector<Predicate>& predicates)
    : terms_(std::move(terms)) {
  for (const Predicate& predicate : predicates) relation_of(predicate);
}

std::size_t KnowledgeBase::relation_of(const Predicate& predicate) {
  const auto [entry, is_new] = numbers_.try_emplace(predicate, relations_.size());
  if (is_new) relations_.push_back(std::make_unique<Relation>(predicate.arity));
  return entry->second;
}

void KnowledgeBase::for_each_fact(
    const std::function<void(const Predicate&, std::span<const Term>)>& visit) const {
  for (const auto& [predicate, number] : numbers_) {
    const Relation& relation = *relations_[number];
    std::vector<Relation::Row> rows = relation.rows();
    std::ranges::sort(rows, [&](Relation::Row a, Relation::Row b) {
      return terms_.precedes(relation[a], relation[b]);
    });
    for (const Relation::Row row : rows) visit(predicate, relation[row]);
  }
}

std::vector<Fact> KnowledgeBase::facts() const {
  std::vector<Fact> result;
  for_each_fact([&](const Predicate& predicate, std::span<const Term> terms) {
    result.push_back(fact_of(predicate, terms));
  });
  return result;
}

std::vector<Fact> KnowledgeBase::unsorted_facts() const {
  std::vector<Fact> result;
  for (const auto& [predicate, number] : numbers_) {
    const Relation& relation = *relations_[number];
    for (const Relation::Row row : relation.rows())
      result.push_back(fact_of(predicate, relation[row]));
  }
  return result;
}

Fact KnowledgeBase::fact_of(const Predicate& predicate, std::span<const Term> terms) const {
  Fact fact{predicate, {}};
  fact.arguments.reserve(terms.size());
  for (const Term term : terms) fact.arguments.push_back(terms_[term]);
  return fact;
}

std::vector<std::vector<Value>> KnowledgeBase::arguments_of(const std::string& iri,
                                                            std::size_t arity) const {
  std::vector<std::vector<Value>> atoms;
  const auto number = numbers_.find({Predicate::Form::atom, Value::iri(iri), arity});
  if (number == numbers_.end()) return atoms;
  const Relation& relation = *relations_[number->second];
  for (const Relation::Row row : relation.rows()) {
    std::vector<Value>& arguments = atoms.emplace_back();
    for (const Term term : relation[row]) arguments.push_back(terms_[term]);
  }
  return atoms;
}

}  // namespace rifd2rme
