#include "mapper/explain/ontology_history.hpp"

#include <algorithm>

namespace rifd2rme {
bool OntologyHistory::describe_axiom(const Fact& fact, Explanation& node) const {
  const auto stated = ontology_->stated.find(Value::list(fact.arguments));
  if (fact.predicate != Predicate::frame() || stated == ontology_->stated.end()) return false;
  node.kind = "axiom";
  node.position = stated->second;
  return true;
}

bool OntologyHistory::describe(const Fact& fact, Explanation& node) {
  if (describe_axiom(fact, node)) return true;
  if (std::ranges::count(ontology_->closure, fact) == 0) return false;
  if (!history_) {
    Diagnostics given_before;
    derivation_ = derive(ontology_->program, {}, {UINT64_MAX / 2, UINT64_MAX / 2}, nullptr,
                         given_before, {}, &log_);
    history_.emplace(ontology_->program, log_, derivation_->facts.terms(),
                     [this](const Fact& stated, Explanation& own) { describe_axiom(stated, own); });
    for (std::size_t number = 0; number < log_.facts().size(); ++number)
      numbers_.emplace(history_->fact_at(number), number);
  }
  node = history_->fact(numbers_.at(fact));
  return true;
}

}  // namespace rifd2rme
