// The operators of the algebra. Each comment shows how the node prints.
#pragma once

#include <functional>
#include <optional>

#include "algebra/expression.hpp"
#include "database/database.hpp"

namespace rifd2rme {

/// `one-row`: a row with no columns, for a rule that reads no table.
struct OneRow {
  bool operator==(const OneRow&) const = default;
};

/// `t0: table "person"`
struct TableRows {
  std::size_t alias = 0;
  const Table* table = nullptr;
  bool operator==(const TableRows&) const = default;
};

/// `t0: the query "SELECT ...", opaque: it has "GROUP"`: a view or a user's query.
struct OpaqueSql {
  std::size_t alias = 0;
  const Table* table = nullptr;
  std::string obstacle;  ///< Why it is not seen through. Empty until that has been tried.
  bool operator==(const OpaqueSql& other) const {
    return alias == other.alias && table == other.table;
  }
};

/// `t0: changes of table "person"`: rows that came and went, with their table's columns and a sign.
struct ChangedRows {
  std::size_t alias = 0;
  const Table* table = nullptr;
  sql::Subquery rows;
  bool operator==(const ChangedRows&) const = default;
};

/// `filter CONDITION, ...`. The database can decide each condition exactly.
struct Filter {
  Expressions conditions;
  bool operator==(const Filter&) const = default;
};

/// `join CONDITION, ...`, of two inputs. The conditions are as a filter's.
struct Join {
  enum class Kind : std::uint8_t {
    inner,  ///< `join`
    left,   ///< `left-join`: a row with no match gets NULL in the second input's columns.
    semi,   ///< `semi-join`: the rows of the first input that have a match.
    anti,   ///< `anti-join`: those that have none.
           /// `key-test`: as `left`, on one integer column and for that column alone. It is done in
           /// memory.
    key_test,
  };
  Kind kind = Kind::inner;
  Expressions conditions;
  IntegerRange keys;  ///< Those of a key test's second input.

  /// What the database is told of how to do it. A semi-join or an anti-join is else a test against
  /// the set of all matches, and its conditions are equalities.
  enum class Method : std::uint8_t { any, row_by_row };
  Method method = Method::any;

  bool operator==(const Join& other) const {
    return kind == other.kind && conditions == other.conditions;
  }
};

/// `distinct CELL, ...`: each combination of these cells once. Nothing else of the input is left.
struct Distinct {
  Expressions cells;
  bool operator==(const Distinct&) const = default;
};

/// `aggregate TOTAL = sum(ADDEND) by CELL, ...`: as `distinct`, with one more column.
struct Aggregate {
  Expressions cells;
  Expression addend;
  Expression total;  ///< A column that nothing else has.
  bool operator==(const Aggregate&) const = default;
};

/// `materialise CELL, ...`: these cells, computed once, so that a join can hash or index them.
struct Materialise {
  Expressions cells;
  bool operator==(const Materialise&) const = default;
};

/// `order CELL, ...`. Each is a key with its direction, as ORDER BY takes it.
struct Order {
  Expressions cells;

  bool operator==(const Order&) const = default;
};

/// `slice 20 after 40`
struct Slice {
  std::uint64_t offset = 0;
  std::optional<std::uint64_t> limit;

  bool operator==(const Slice&) const = default;
};

/// `project CELL, ...`, `project distinct CELL, ...` or `project CELL, ... by the first 2`: the
/// columns of a derived table. Beneath it are a slice, an order and a filter, or some of them.
struct Project {
  Expressions cells;
  bool is_distinct = false;
  std::size_t grouping_cells = 0;  ///< The others are aggregates.

  bool operator==(const Project&) const = default;
};

/// `t3: union`: a derived table with the rows of all its inputs, each of which is a `project`.
/// In `t3: recursive union` the last input reads the table itself, and no row comes twice.
struct Union {
  std::size_t alias = 0;
  const Table* table = nullptr;
  bool is_recursive = false;

  bool operator==(const Union&) const = default;
};

struct Node {
  std::variant<OneRow, TableRows, OpaqueSql, ChangedRows, Filter, Join, Distinct, Aggregate,
               Materialise, Order, Slice, Project, Union>
      operation;
  std::vector<Node> inputs;

  /// Null if it is another operator.
  template <typename Operation>
  [[nodiscard]] const Operation* as() const {
    return std::get_if<Operation>(&operation);
  }
  template <typename Operation>
  Operation* as() {
    return std::get_if<Operation>(&operation);
  }

  bool operator==(const Node&) const = default;
};

/// `operation` with one input.
template <typename Operation>
Node applied_to(Node input, Operation operation) {
  Node node{std::move(operation)};
  node.inputs.push_back(std::move(input));
  return node;
}

/// A table as `TableRows`, and a view or a query as `OpaqueSql`.
Node rows_of(const Table& table, std::size_t alias);
/// The input alone if there are no conditions.
Node filtered(Node input, Expressions conditions);

/// A table under its alias.
struct AliasedTable {
  std::size_t alias = 0;
  const Table* table = nullptr;  ///< Null for `OneRow`.

  [[nodiscard]] Expression column(std::size_t number) const {
    return Expression::of(ColumnRef{alias, table, number});
  }
  bool operator==(const AliasedTable&) const = default;
};

AliasedTable first_table_of(const Node& node);

/// Those of all tables in the tree.
Aliases aliases_in(const Node& tree);

/// Calls `visit` with each expression of the node itself. `N` is `Node`, const or not.
template <typename N, typename Visit>
void for_each_own_expression(N& node, const Visit& visit) {
  std::visit(
      [&](auto& operation) {
        if constexpr (requires { operation.conditions; }) {
          for (auto& condition : operation.conditions) visit(condition);
        }
        if constexpr (requires { operation.cells; }) {
          for (auto& cell : operation.cells) visit(cell);
        }
        if constexpr (requires { operation.addend; }) {
          visit(operation.addend);
          visit(operation.total);
        }
      },
      node.operation);
}

/// Calls `visit` with the node and all beneath it.
template <typename N, typename Visit>
void for_each_node(N& node, const Visit& visit) {
  visit(node);
  for (N& input : node.inputs) for_each_node(input, visit);
}

using Renaming = std::function<std::size_t(std::size_t alias)>;

void rename_aliases(Expression& expression, const Renaming& renaming);
void rename_aliases(Node& tree, const Renaming& renaming);

}  // namespace rifd2rme
