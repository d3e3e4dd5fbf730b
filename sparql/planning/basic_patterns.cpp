#include "sparql/planning/basic_patterns.hpp"

#include <algorithm>
#include <list>
#include <ranges>

#include "sparql/planning/branch_joins.hpp"
#include "sparql/planning/derived_tables.hpp"
#include "sparql/planning/entailment.hpp"
#include "sparql/planning/repeats.hpp"
#include "sparql/planning/term_identity.hpp"
#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

struct Alternative {
  Branches members;
  bool has_one_signature = true;
  std::optional<Branch> whole;  ///< All members as one, once that has been needed.

  [[nodiscard]] const Bindings& terms() const { return members.front().bindings; }

  [[nodiscard]] bool is_joinable() const {
    return has_one_signature &&
           (members.size() == 1 ? members.front().is_joinable()
                                : std::ranges::all_of(members, &Branch::is_exact));
  }
};

struct Quad {
  Variables variables;
  std::list<Alternative> alternatives;
  std::vector<Pattern> held;
  bool may_held_repeat = false;

  [[nodiscard]] bool is_joinable() const {
    return held.empty() && std::ranges::all_of(alternatives, &Alternative::is_joinable);
  }
};

Quad by_signature(QuadMatches matches) {
  Quad quad{std::move(matches.variables), {}, std::move(matches.held), matches.may_held_repeat};
  std::map<std::string, Alternative*> known;
  for (Branch& branch : matches.branches) {
    Alternative*& alternative = known[signature_of(branch.bindings)];
    if (alternative == nullptr) alternative = &quad.alternatives.emplace_back();
    alternative->members.push_back(std::move(branch));
  }
  return quad;
}

/// Takes out the alternatives that can meet none of some other quad.
void prune(std::list<Quad>& quads, const PossibleTerms& possible, Budget& budget) {
  const auto is_possible = [&](const auto& entry) {
    return !possible.contains(entry.first) ||
           std::ranges::any_of(possible.at(entry.first), [&](const Expression& term) {
             return may_be_same(term, entry.second.term);
           });
  };
  for (Quad& quad : quads)
    quad.alternatives.remove_if(
        [&](const Alternative& one) { return !std::ranges::all_of(one.terms(), is_possible); });
  for (std::size_t removed = 1; std::exchange(removed, 0) != 0;) {
    for (Quad& quad : quads) {
      for (const Quad& other : quads) {
        if (&other == &quad || !other.held.empty() ||
            common(quad.variables, other.variables).empty())
          continue;
        removed += quad.alternatives.remove_if([&](const Alternative& one) {
          budget.spend();
          return std::ranges::none_of(other.alternatives, [&](const Alternative& two) {
            return may_be_compatible(one.terms(), two.terms());
          });
        });
      }
    }
  }
}

/// Takes out each member whose solutions another has.
void drop_contained(Branches& members, Budget& budget) {
  std::vector<bool> is_dropped(members.size());
  for (std::size_t narrow = members.size(); members.size() > 1 && narrow-- > 0;) {
    const Entailment known(members[narrow].rows);
    budget.spend(members.size());
    for (std::size_t wide = 0; wide < members.size() && !is_dropped[narrow]; ++wide)
      is_dropped[narrow] =
          wide != narrow && !is_dropped[wide] && implies(members[narrow], known, members[wide]);
  }
  std::erase_if(members, [&](const Branch& member) {
    return is_dropped[static_cast<std::size_t>(&member - members.data())];
  });
}

/// Makes one of those that may give the same solution.
void merge_overlapping(std::list<Alternative>& alternatives, Budget& budget) {
  for (auto one = alternatives.begin(); one != alternatives.end(); ++one) {
    std::vector<Bindings> signatures{one->terms()};
    for (std::size_t i = 0; i < signatures.size(); ++i) {
      for (auto other = std::next(one); other != alternatives.end();) {
        budget.spend();
        if (!may_be_compatible(signatures[i], other->terms())) {
          ++other;
          continue;
        }
        signatures.push_back(other->terms());
        std::ranges::move(other->members, std::back_inserter(one->members));
        one->has_one_signature = false;
        other = alternatives.erase(other);
      }
    }
  }
}

class Unfolder {
 public:
  Unfolder(std::list<Quad> quads, bool ignores_repeats, Planning& planning)
      : left_(std::move(quads)), ignores_repeats_(ignores_repeats), planning_(&planning) {}

  // Those with few variables come late, since what is before them may imply them.
  std::vector<Pattern> run() {
    left_.sort([](const Quad& a, const Quad& b) {
      return std::pair(b.variables.size(), a.alternatives.size()) <
             std::pair(a.variables.size(), b.alternatives.size());
    });
    std::vector<Pattern> parts;
    while (!left_.empty()) {
      done_.splice(done_.end(), left_, left_.begin());
      parts.push_back(done_.back().is_joinable() ? joined_from(done_.back()) : alone(done_.back()));
    }
    return parts;
  }

 private:
  /// One alternative of each of some quads, joined.
  struct Combination {
    Branch branch;
    std::vector<const Alternative*> alternatives;
  };

  const Branch& whole_of(Alternative& alternative) {
    if (!alternative.whole) alternative.whole = united(alternative.members, *planning_);
    return *alternative.whole;
  }

  Pattern as_set(Branch branch, const Variables& variables) {
    if (branch.is_joinable()) drop_redundant_tables(branch);
    require_valid_terms(branch, *planning_);
    const bool is_set = branch.is_empty() || remove_repeats(branch, *planning_, ignores_repeats_) ||
                        ignores_repeats_;
    Pattern rows = pattern_of(Branches{std::move(branch)});
    return is_set ? std::move(rows) : pattern_of(op::Distinct{variables}, std::move(rows));
  }

  Pattern alone(Quad& quad) {
    std::vector<Pattern> ways = std::move(quad.held);
    for (Alternative& alternative : quad.alternatives) {
      if (alternative.is_joinable()) {
        ways.push_back(as_set(whole_of(alternative), quad.variables));
        continue;
      }
      for (Branch& member : alternative.members) require_valid_terms(member, *planning_);
      ways.push_back(
          pattern_of(op::Distinct{quad.variables}, pattern_of(std::move(alternative.members))));
    }
    Pattern all = union_of(std::move(ways));
    return quad.may_held_repeat ? pattern_of(op::Distinct{quad.variables}, std::move(all))
                                : std::move(all);
  }

  Pattern joined_from(Quad& first) {
    std::vector<Combination> combinations;
    combinations.reserve(first.alternatives.size());
    for (Alternative& alternative : first.alternatives)
      combinations.push_back({whole_of(alternative), {&alternative}});
    Variables variables = first.variables;
    std::set<const Quad*> refused;
    for (auto next = left_.begin(); next != left_.end();) {
      const bool is_connected =
          next->variables.empty() || !common(variables, next->variables).empty();
      if (!is_connected || refused.contains(&*next) || !next->is_joinable() ||
          !extend(combinations, *next)) {
        if (is_connected) refused.insert(&*next);
        ++next;
        continue;
      }
      variables.insert(next->variables.begin(), next->variables.end());
      done_.splice(done_.end(), left_, next);
      next = left_.begin();
    }
    std::vector<Pattern> ways;
    ways.reserve(combinations.size());
    for (Combination& combination : combinations)
      ways.push_back(as_set(std::move(combination.branch), variables));
    return union_of(std::move(ways));
  }

  /// False, and leaves them as they are, if SQL cannot join the quad to all of them.
  bool extend(std::vector<Combination>& combinations, Quad& quad) {
    std::vector<Combination> longer;
    for (const Combination& combination : combinations) {
      const std::size_t before = longer.size();
      for (Alternative& alternative : quad.alternatives) {
        planning_->budget->spend();
        if (!may_be_compatible(combination.branch.bindings, alternative.terms())) continue;
        std::optional<Branch> both =
            is_implied(alternative, combination)
                ? combination.branch
                : inner_join(combination.branch, whole_of(alternative), *planning_);
        if (!both || longer.size() >= std::max(max_branches, combinations.size())) return false;
        if (both->is_empty()) continue;
        longer.push_back({std::move(*both), combination.alternatives});
        longer.back().alternatives.push_back(&alternative);
      }
      if (is_too_dear_to_copy(combination.branch, longer.size() - before)) return false;
    }
    combinations = std::move(longer);
    return true;
  }

  bool is_implied(const Alternative& wide, const Combination& combination) {
    const auto implies_it = [&](const Branch& narrow) {
      const Entailment known(narrow.rows);
      planning_->budget->spend(wide.members.size());
      return std::ranges::any_of(
          wide.members, [&](const Branch& member) { return implies(narrow, known, member); });
    };
    const auto has_its_variables = [&](const Bindings& terms) {
      return std::ranges::includes(terms | std::views::keys, wide.terms() | std::views::keys);
    };
    if (!has_its_variables(combination.branch.bindings)) return false;
    return implies_it(combination.branch) ||
           std::ranges::any_of(combination.alternatives, [&](const Alternative* narrow) {
             if (narrow->members.size() == 1 || !has_its_variables(narrow->terms())) return false;
             const auto [known, is_new] = implications_.try_emplace({narrow, &wide});
             if (is_new) known->second = std::ranges::all_of(narrow->members, implies_it);
             return known->second;
           });
  }

  std::list<Quad> left_;
  std::list<Quad> done_;
  bool ignores_repeats_;
  Planning* planning_;
  std::map<std::pair<const Alternative*, const Alternative*>, bool> implications_;
};

}  // namespace

std::vector<Pattern> unfold(const std::vector<QuadPattern>& quads, const PossibleTerms& possible,
                            bool ignores_repeats, const Dataset& dataset, Planning& planning) {
  planning.may_ask_for_facts = std::ranges::none_of(
      quads, [](const QuadPattern& quad) { return quad[Statement::subject].constant.has_value(); });
  std::list<Quad> all;
  const SharedConstants shared = shared_constants_of(quads, planning);
  for (const QuadPattern& quad : quads)
    all.push_back(by_signature(matches_of(quad, shared, dataset, planning)));
  prune(all, possible, *planning.budget);
  for (Quad& quad : all) {
    if (quad.alternatives.empty() && quad.held.empty()) return {union_of({})};
    for (Alternative& alternative : quad.alternatives)
      drop_contained(alternative.members, *planning.budget);
    merge_overlapping(quad.alternatives, *planning.budget);
    for (Alternative& alternative : quad.alternatives)
      alternative.has_one_signature =
          alternative.has_one_signature &&
          (alternative.members.size() == 1 || planning.values->abilities.has_subqueries);
  }
  return Unfolder(std::move(all), ignores_repeats, planning).run();
}

}  // namespace rifd2rme::sparql
