// The facts that hold at one moment of reasoning, a relation for each predicate.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "kb/fact.hpp"
#include "kb/relation.hpp"
#include "kb/term_table.hpp"

namespace rifd2rme {

class KnowledgeBase {
 public:
  /// `terms` has the constants of the rules, and relation i holds the facts of `predicates[i]`.
  KnowledgeBase(TermTable terms, const std::vector<Predicate>& predicates);

  /// The number of the predicate's relation, which is made if it is new.
  std::size_t relation_of(const Predicate& predicate);
  Relation& relation(std::size_t number) { return *relations_[number]; }
  TermTable& terms() { return terms_; }
  [[nodiscard]] const TermTable& terms() const { return terms_; }

  /// In order of predicate and arguments.
  void for_each_fact(
      const std::function<void(const Predicate&, std::span<const Term>)>& visit) const;
  [[nodiscard]] std::vector<Fact> facts() const;
  /// Quicker, and in an order that only repeats from run to run.
  [[nodiscard]] std::vector<Fact> unsorted_facts() const;
  /// Those of each atom of one predicate.
  [[nodiscard]] std::vector<std::vector<Value>> arguments_of(const std::string& iri,
                                                             std::size_t arity) const;

 private:
  [[nodiscard]] Fact fact_of(const Predicate& predicate, std::span<const Term> terms) const;
  TermTable terms_;
  std::map<Predicate, std::size_t> numbers_;
  std::vector<std::unique_ptr<Relation>> relations_;
};

}  // namespace rifd2rme
