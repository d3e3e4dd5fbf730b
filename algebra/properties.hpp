// What is known of a tree's rows: how its joins match, which rows must be there, and which rows
// some cells determine. `TermShape` has what is known of a term.
#pragma once

#include "algebra/join_chain.hpp"

namespace rifd2rme {

/// Whether SQL's `=` between them is the equality by which either can be unique.
bool compare_as_keys(const Column& a, const Column& b);
/// Whether SQL's `=` between them holds only for values that nothing tells apart, in SQL or in RDF.
bool are_equal_only_if_identical(const Column& a, const Column& b);

/// Whether SQL's `=` holds for any two values of these cells that have one lexical form.
bool joins_lexical_forms(const Expression& known, const Expression& own, Database& database);

/// A condition of a join that equates a column of the joined table with a cell of earlier ones.
struct JoinKey {
  ColumnRef own;
  Expression other;
  SqlEquality::Link link = SqlEquality::Link::equal;

  /// Whether it compares as a key on `own` does. A foreign key compares as its target's key.
  [[nodiscard]] bool compares_as_key() const;
};

std::vector<JoinKey> join_keys_of(const JoinStep& step);
/// Whether each earlier row has at most one match.
bool is_to_one(const JoinStep& step);
/// Whether that step is an inner join whose columns are not known to be a key on either side.
bool is_many_to_many(const std::vector<JoinStep>& steps, std::size_t number);
/// Whether it follows a foreign key, and has no other condition.
bool follows_foreign_key(const JoinStep& step);

/// A join as rules write it: on columns of one earlier table.
struct PathStep {
  const Table* table = nullptr;
  SqlEquality::Link link = SqlEquality::Link::equal;
  AliasedTable from;
  Key from_columns;
  Key columns;
  /// Two steps that are alike but for this reach their rows independently.
  std::string choice;

  /// The step is one of a `RulePlan`, and not the first.
  static PathStep of(const JoinStep& step);
  [[nodiscard]] JoinStep as_left_join(std::size_t alias) const;
  bool operator==(const PathStep&) const = default;
};

/// The aliases whose rows are there wherever the statement is made.
Aliases present_aliases(const JoinChain& chain, const Statement& statement);

/// The columns by which a message names a row of the table. Empty if it has none.
Key naming_key(const Table& table);

/// What is known of one row of a chain.
struct RowKnowledge {
  std::set<ColumnRef> lexical_forms;  ///< The columns whose lexical form is known.
  Aliases rows;                       ///< The tables whose row is known.
  /// Whether no two values of the column have one lexical form. It may read the database.
  std::function<bool(const ColumnRef&)> has_distinct_lexical_forms;
};

/// The aliases whose rows that knowledge determines, by keys and through joins.
Aliases determined_aliases(const JoinChain& chain, RowKnowledge known);

}  // namespace rifd2rme
