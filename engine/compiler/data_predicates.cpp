#include "engine/compiler/data_predicates.hpp"

#include <algorithm>
#include <map>

namespace rifd2rme {
namespace {

using syntax::Formula;
using syntax::Sentence;

void add_predicates(const Formula& formula, std::vector<Value>& names) {
  if (formula.kind == Formula::Kind::atom) names.push_back(formula.terms.front().value);
  if (formula.kind == Formula::Kind::external) return;
  for (const Formula& part : formula.parts) add_predicates(part, names);
}

bool calls_aggregate(const syntax::Term& term, const Library& library) {
  const Builtin* called = term.kind == syntax::Term::Kind::external
                              ? library.find(term.terms.front().value.text())
                              : nullptr;
  return (called != nullptr && called->is_aggregate) ||
         std::ranges::any_of(term.terms, [&](const syntax::Term& argument) {
           return calls_aggregate(argument, library);
         });
}

/// The predicates of a rule's condition, and the atoms that it concludes.
struct RuleAtoms {
  std::vector<Value> matched;
  std::vector<const Formula*> concluded;

  explicit RuleAtoms(const Sentence& rule) {
    const Sentence* part = &rule;
    for (; !part->children.empty(); part = &part->children.front()) {
      for (const Formula& formula : part->formulas) add_predicates(formula, matched);
    }
    for (const Formula& facts : part->formulas) {
      for (const Formula& fact : facts.conjuncts()) concluded.push_back(&fact);
    }
    for (const syntax::Action& action : part->actions) {
      if (action.kind == syntax::Action::Kind::assertion && action.target)
        concluded.push_back(&*action.target);
    }
    std::erase_if(concluded, [](const Formula* fact) { return fact->kind != Formula::Kind::atom; });
  }
};

class DataPredicateFinder {
 public:
  explicit DataPredicateFinder(const Library& library) : library_(&library) {}

  void add(const Sentence& sentence) {
    if (sentence.kind == Sentence::Kind::group) {
      for (const Sentence& child : sentence.children) add(child);
      return;
    }
    const RuleAtoms atoms(sentence);
    if (std::ranges::count(atoms.matched, triple_predicate()) != 0)
      pending_.push_back(triple_predicate());
    for (const Formula* atom : atoms.concluded) {
      const Value& name = atom->terms.front().value;
      if (name == triple_predicate()) continue;
      for (const Value& premise : atoms.matched) concluded_from_[premise].push_back(name);
      if (std::ranges::any_of(atom->terms, [&](const syntax::Term& term) {
            return calls_aggregate(term, *library_);
          }))
        pending_.push_back(name);
    }
  }

  std::set<Value> finish() && {
    std::set<Value> found;
    while (!pending_.empty()) {
      const Value name = std::move(pending_.back());
      pending_.pop_back();
      if (found.insert(name).second)
        std::ranges::copy(concluded_from_[name], std::back_inserter(pending_));
    }
    return found;
  }

 private:
  const Library* library_;
  std::map<Value, std::vector<Value>> concluded_from_;
  std::vector<Value> pending_;
};

}  // namespace

const Value& triple_predicate() {
  static const Value name = Value::iri(ns::ex("triple"));
  return name;
}

std::set<Value> find_data_predicates(std::span<const syntax::Document> documents,
                                     const Library& library) {
  DataPredicateFinder finder(library);
  for (const syntax::Document& document : documents) {
    if (document.group) finder.add(*document.group);
  }
  return std::move(finder).finish();
}

bool matches_any_of(const Sentence& rule, const std::set<Value>& predicates) {
  return std::ranges::any_of(RuleAtoms(rule).matched,
                             [&](const Value& name) { return predicates.contains(name); });
}

}  // namespace rifd2rme
