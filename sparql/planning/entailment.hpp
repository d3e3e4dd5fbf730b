// What follows from the conditions of a branch, and the tables that it therefore does without.
//
//     item t0, item t1   where t0.id = t1.id       The key shows that t1 is t0.
//     person t0, person t1   where t0.city = t1.city
//                                                  If only t1.city is read of t1, then t0 is a
//                                                  match for it, and any other gives the same
//                                                  solution.
#pragma once

#include <map>

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// Whether the condition holds just where its two cells can stand for each other.
bool is_identity(const Expression& condition);

class Entailment {
 public:
  /// Of the cells that are identical, one of `preferred` stands for all, or else that of the first
  /// table.
  explicit Entailment(const JoinChain& rows, const Aliases& preferred = {});

  /// With each column replaced by the one that stands for it.
  [[nodiscard]] Expression canonical(Expression expression) const;

  /// Whether every row meets it.
  [[nodiscard]] bool holds(const Expression& condition) const;

  /// The same conditions, as identities with the cells that stand for others, and the rest in terms
  /// of those.
  [[nodiscard]] Expressions conditions() const;

 private:
  std::map<ColumnRef, ColumnRef> representatives_;
  Expressions others_;  ///< The conditions that are no identities, in their canonical form.
  Aliases inner_;
};

/// Puts the branch's conditions and outputs in their canonical form.
void make_canonical(Branch& branch, const Aliases& preferred = {});

/// Takes out each table whose row a key proves to be that of an earlier one, or of one of
/// `context`. The branch may then read the tables of `context`.
void merge_keyed_tables(Branch& branch, const JoinChain& context = {});

/// Takes out each table for which another can stand. That may change how often a solution comes.
void drop_redundant_tables(Branch& branch);

/// Whether each solution of `narrow` is, on the variables of `wide`, a solution of that.
bool implies(const Branch& narrow, const Entailment& of_narrow, const Branch& wide);

}  // namespace rifd2rme::sparql
