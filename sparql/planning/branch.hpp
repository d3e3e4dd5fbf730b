// A branch is the part of a query that one SQL query answers: a tree of the algebra, and for each
// variable a term that is made of its cells. A pattern unfolds into a union of branches.
//
//     ?i :product ?p ; :cents ?c FILTER (?c > 5 && REGEX(STR(?p), "7+"))
//
//     rows      item t0, product t1, where t0.product_id = t1.id and t0.cents > 5
//     bindings  ?i = <item/{t0.purchase_id}/{t0.line}>, ?p = <product/{t1.id}>, ?c = t0.cents
//     tests     REGEX(STR(<product/{t1.id}>), "7+")
//
// No two tables of a plan have one alias, so any two branches can be joined.
#pragma once

#include <map>

#include "algebra/join_chain.hpp"
#include "sparql/query.hpp"

namespace rifd2rme::sparql {

struct Binding {
  Expression term;         ///< It has no variables.
  bool is_certain = true;  ///< Whether every row gives it a value.
};

using Bindings = std::map<Variable, Binding>;

/// How a row becomes a solution.
struct Output {
  Bindings bindings;
  Expressions tests;  ///< Those that SQL cannot decide.
};

/// How few rows the conditions are likely to leave.
enum class Narrowness : std::uint8_t { none, by_range, by_value, by_index };

struct Branch : Output {
  /// The conditions of inner joins are in the filter.
  JoinChain rows;

  Expressions fixed;  ///< The cells that the conditions hold to one lexical form.
  Narrowness narrowness = Narrowness::none;

  /// What SQL cannot decide of a rule's own filter.
  std::optional<Expression> rule_filter;

  Expressions order;  ///< As for the node `Order`.
  std::optional<Slice> slice;

  /// The further solutions of each row, once branches that read the same rows are made one.
  std::vector<Output> other_outputs;

  /// Whether each row is a solution, so that SQL can count or limit them.
  [[nodiscard]] bool is_exact() const { return tests.empty() && is_joinable(); }

  /// False if a row may give several solutions, or has to pass a rule's filter in memory.
  [[nodiscard]] bool is_joinable() const;

  /// Adds a condition for SQL, unless it is there.
  void require(Expression condition);

  /// Whether its conditions are known to hold for no row.
  [[nodiscard]] bool is_empty() const;

  /// `expression`, with terms in the place of its variables.
  [[nodiscard]] Expression with_terms(Expression expression) const;

  /// Calls `visit` with each expression that is computed of the rows.
  void for_each_output(const std::function<void(Expression&)>& visit);

  /// Drops the bindings of all other variables.
  void keep(const Variables& needed);

  void rename(const Renaming& renaming);

  /// The rows, in their order and sliced, with each condition where its tables are complete.
  [[nodiscard]] Node tree() const;
};

using Branches = std::vector<Branch>;

/// The rule's term, if the expression is one that may be missing, as after OPTIONAL. Its
/// conditions are then added to `presence`. Else the expression itself.
const Expression& without_presence(const Expression& term, Expressions& presence);

/// `term` where the condition holds, and else no value.
Expression only_where(Expression condition, Expression term);

/// Each cell, in the order in which they stand.
Expressions cells_of(const Expression& term);

Pattern pattern_of(Branches branches);

/// Whether the pattern is a union of joinable branches.
bool is_all_sql(const Pattern& pattern);

/// Copies of those.
Branches branches_of(const Pattern& pattern);

}  // namespace rifd2rme::sparql
