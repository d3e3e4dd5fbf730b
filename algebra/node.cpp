#include "algebra/node.hpp"

namespace rifd2rme {
Node rows_of(const Table& table, std::size_t alias) {
  return table.kind == Table::Kind::table ? Node{TableRows{alias, &table}}
                                          : Node{OpaqueSql{alias, &table}};
}

Node filtered(Node input, Expressions conditions) {
  if (conditions.empty()) return input;
  return applied_to(std::move(input), Filter{std::move(conditions)});
}

AliasedTable first_table_of(const Node& node) {
  if (!node.inputs.empty() && node.as<Union>() == nullptr)
    return first_table_of(node.inputs.front());
  return std::visit(
      [](const auto& leaf) {
        if constexpr (requires { leaf.table; }) {
          return AliasedTable{leaf.alias, leaf.table};
        } else {
          return AliasedTable{};
        }
      },
      node.operation);
}

Aliases aliases_in(const Node& tree) {
  Aliases found;
  for_each_node(tree, [&](const Node& node) {
    std::visit(
        [&](const auto& operation) {
          if constexpr (requires { operation.alias; }) found.insert(operation.alias);
        },
        node.operation);
  });
  return found;
}

void rename_aliases(Expression& expression, const Renaming& renaming) {
  for_each_column(expression, [&](ColumnRef& column) { column.alias = renaming(column.alias); });
}

void rename_aliases(Node& tree, const Renaming& renaming) {
  for_each_node(tree, [&](Node& node) {
    for_each_own_expression(node,
                            [&](Expression& expression) { rename_aliases(expression, renaming); });
    std::visit(
        [&](auto& operation) {
          if constexpr (requires { operation.alias; }) operation.alias = renaming(operation.alias);
        },
        node.operation);
  });
}

}  // namespace rifd2rme
