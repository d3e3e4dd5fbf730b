#include "algebra/construct.hpp"

#include <algorithm>
#include <unordered_set>

namespace rifd2rme {
std::vector<const Expression*> Statement::needed_cells() const {
  std::vector<const Expression*> cells;
  // A message is given even where a part of it is NULL.
  for (const Expression& term : is_error ? std::span<const Expression>() : terms)
    add_needed_cells(term, cells);
  if (filter) add_needed_cells(*filter, cells);
  return cells;
}

// It goes first, since the other tests may be meant only for the rows that pass it.
void Statement::require(Expression condition) {
  if (!filter) {
    filter = std::move(condition);
    return;
  }
  Expressions parts = conjuncts_of(std::move(*filter));
  if (std::ranges::count(parts, condition) == 0) parts.insert(parts.begin(), std::move(condition));
  filter = {Operator::all, std::move(parts)};
}

void Construct::note(std::string text) {
  if (std::ranges::count(notes, text) == 0) notes.push_back(std::move(text));
}

Expressions Construct::cells() const {
  Expressions found;
  std::unordered_set<Expression, ExpressionHash> seen;
  for (const Statement& statement : statements) {
    for_each_expression(statement, [&](const Expression& expression) {
      for_each_cell(expression, [&](const Expression& cell) {
        if (seen.insert(cell).second) found.push_back(cell);
      });
    });
  }
  return found;
}

std::vector<const Table*> tables_of(const Constructs& constructs) {
  std::vector<const Table*> found;
  std::unordered_set<const Table*> seen{nullptr};
  for (const Construct& construct : constructs) {
    for_each_node(construct.input, [&](const Node& node) {
      const Table* table = node.inputs.empty() ? first_table_of(node).table : nullptr;
      if (seen.insert(table).second) found.push_back(table);
    });
  }
  return found;
}

}  // namespace rifd2rme
