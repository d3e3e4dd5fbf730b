// Statements, and the construct that makes them of the rows of a tree.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "algebra/executable_rule.hpp"
#include "algebra/node.hpp"

namespace rifd2rme {

/// An executable rule in terms of cells.
struct Statement {
  static constexpr std::size_t subject = 0;
  static constexpr std::size_t predicate = 1;
  static constexpr std::size_t object = 2;
  static constexpr std::size_t graph = 3;

  /// Subject, predicate, object and perhaps graph. For rm:error, the parts of the message.
  Expressions terms;
  std::optional<Expression> filter;
  bool is_error = false;
  /// Whether the statement may come twice, from this rule or another.
  bool may_repeat = true;
  const ExecutableRule* origin = nullptr;
  /// If not empty, it is no triple but a fact of this predicate of the user's, with any terms.
  std::string relation;
  bool is_unfolded = false;  ///< From a rule over the data.

  [[nodiscard]] bool is_triple() const { return !is_error && relation.empty(); }

  /// The cells that must not be NULL for there to be a statement.
  [[nodiscard]] std::vector<const Expression*> needed_cells() const;
  /// Adds a conjunct to the filter.
  void require(Expression condition);
};

/// Calls `visit` with each term, and with the filter. `S` is `Statement`, const or not.
template <typename S, typename Visit>
void for_each_expression(S& statement, const Visit& visit) {
  for (auto& term : statement.terms) visit(term);
  if (statement.filter) visit(*statement.filter);
}

/// `construct STATEMENT ...`. Terms are made only here, above all joins, so that SQL joins on
/// columns.
struct Construct {
  /// How the shards of a run divide the statements.
  enum class Sharing : std::uint8_t { none, by_key_range, by_hash };

  Node input;
  std::vector<Statement> statements;
  const Table* pivot = nullptr;    ///< The table, view or query that the rule starts at, if any.
  std::vector<std::string> notes;  ///< What the passes have done.
  Sharing sharing = Sharing::none;

  /// Adds it unless it is there.
  void note(std::string text);
  /// Each that the statements read, once.
  [[nodiscard]] Expressions cells() const;
};
using Constructs = std::vector<Construct>;

/// Each table, view and query that is read, once.
std::vector<const Table*> tables_of(const Constructs& constructs);

}  // namespace rifd2rme
