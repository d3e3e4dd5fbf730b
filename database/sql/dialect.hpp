// How SQL is written for one kind of database. The base class writes standard SQL.
#pragma once

#include <span>

#include "database/sql/tree.hpp"
#include "database/sql/value_dialect.hpp"

namespace rifd2rme {

/// A value in a query, with a description of the column that holds it or that it makes.
struct ColumnInQuery {
  const Column* column = nullptr;
  sql::Expression sql;
};
using ColumnsInQuery = std::vector<ColumnInQuery>;

/// These columns of the table, under an alias.
ColumnsInQuery columns_in_query(const Table& table, const Key& columns, const std::string& alias);

/// How to keep a database from comparing every pair of rows in a join.
struct JoinAid {
  /// The joined side is computed once, so that the database can index it.
  bool materialises = false;
  /// If not empty, pieces to put an operand between. Equal operands give equal results, which the
  /// database can index though it cannot index the operands.
  std::vector<std::string> hash;
};

class Dialect {
 public:
  Dialect() = default;
  Dialect(const Dialect&) = delete;
  Dialect& operator=(const Dialect&) = delete;
  virtual ~Dialect() = default;

  // Words and names.

  [[nodiscard]] virtual std::string identifier(std::string_view name) const;
  /// Parameters count from 1.
  [[nodiscard]] virtual std::string placeholder(std::size_t number) const {
    return fmt::format("?{}", number);
  }
  /// What ends a subquery that is to be computed once.
  [[nodiscard]] virtual std::string_view materialising_clause() const { return ""; }
  /// What follows SELECT in a query with many groups.
  [[nodiscard]] virtual std::string_view many_groups_hint() const { return ""; }
  /// Whether a name in a user's SQL is sure to stand for this one.
  [[nodiscard]] virtual bool names(const SqlName& /*written*/, std::string_view /*declared*/,
                                   bool /*is_column*/) const {
    return false;
  }
  /// A warning, if a user's query was plainly written for other settings than ours.
  [[nodiscard]] virtual std::optional<std::string> likely_mistake(
      std::string_view /*query*/) const {
    return std::nullopt;
  }

  // Values.

  /// What to select so that the column's value arrives whole.
  [[nodiscard]] virtual sql::Expression selected(const ColumnInQuery& column) const {
    return column.sql;
  }
  [[nodiscard]] sql::Item item(const ColumnInQuery& column) const {
    return {selected(column), "", column.column};
  }
  /// An expression whose text is a literal for the column's value.
  [[nodiscard]] virtual sql::Expression literal_of(const ColumnInQuery& column) const {
    return column.sql;
  }
  /// A hash of the values, as text. Nothing if the dialect has none.
  [[nodiscard]] std::optional<sql::Expression> digest(const ColumnsInQuery& columns) const;
  /// The table with its rows numbered, the same in every query. Where it can, it gives a row its
  /// digest, `n`, and its number among equal rows, which other rows do not affect. If `portable`,
  /// it uses nothing that only our own connections have.
  [[nodiscard]] sql::Select numbered(const Table& table, bool portable) const;

  // Joins.

  /// The condition under which a foreign key's column refers to a value of its target's.
  [[nodiscard]] virtual sql::Expression refers(const ColumnInQuery& from,
                                               const ColumnInQuery& to) const;
  /// The condition of a join on columns that need be no keys.
  [[nodiscard]] virtual sql::Expression equates(const ColumnInQuery& left,
                                                const ColumnInQuery& right) const;
  /// For a join on values that are no key. `is_stored` if the joined one is a table's column.
  [[nodiscard]] virtual JoinAid join_aid(const Column& /*earlier*/, const Column& /*joined*/,
                                         bool /*is_stored*/) const {
    return {};
  }
  /// Whether a computed value compares with this column in one way inside a view, and in another
  /// as a column of the view.
  [[nodiscard]] virtual bool compares_by_context(const Column& /*column*/) const { return false; }

  // Conditions. Each is true for exactly the rows for which RIF's test is, or there is none.

  [[nodiscard]] virtual sql::Expression is_not_null(const ColumnInQuery& column) const {
    return sql::form("{0} IS NOT NULL", column.sql);
  }
  /// `number` is an integer.
  [[nodiscard]] virtual std::optional<sql::Expression> compares(
      const ColumnInQuery& /*column*/, std::string_view /*relation*/,
      const sql::Expression& /*number*/) const {
    return std::nullopt;
  }
  [[nodiscard]] virtual std::optional<sql::Expression> equals(const ColumnInQuery& /*column*/,
                                                              std::string_view /*text*/) const {
    return std::nullopt;
  }
  /// For a column of integers: that the lexical form of its value has only digits.
  [[nodiscard]] virtual sql::Expression has_only_digits(const ColumnInQuery& column) const {
    return sql::form("{0} >= 0", column.sql);
  }

  // Finding rows.

  /// A condition that is true at least for the rows in which the column has one of these lexical
  /// forms, and that can use an index. The values are parameters. Nothing where there is none.
  [[nodiscard]] std::optional<sql::Expression> looks_up(
      const ColumnInQuery& column, std::span<const std::string> lexical_forms) const;

  /// Compares a key with literals, column by column, so that its index can be used.
  [[nodiscard]] virtual sql::Expression compares_key(const sql::Expressions& columns,
                                                     std::string_view relation,
                                                     const sql::Expressions& literals) const;
  // What the database can do.

  [[nodiscard]] virtual const ValueDialect& values() const;

  /// Whether a query may select a column that it does not group by, and gets that of some row.
  [[nodiscard]] virtual bool selects_ungrouped_columns() const { return false; }
  /// Whether the columns of every foreign key have an index.
  [[nodiscard]] virtual bool indexes_foreign_keys() const { return false; }
  /// Whether its connections can answer the simplest queries from their trees, with no SQL.
  [[nodiscard]] virtual bool scans_by_itself() const { return false; }
  /// Whether a connection can have several cursors open, unless one is read whole.
  [[nodiscard]] virtual bool nests_cursors() const { return false; }

 protected:
  /// The values of which the column equals one where it has this lexical form. None if it cannot
  /// have that form, and nothing if that cannot be told.
  [[nodiscard]] virtual std::optional<sql::Expressions> values_with_form(
      const Column& /*column*/, std::string_view /*lexical*/) const {
    return std::nullopt;
  }
  /// The column as its index has it.
  [[nodiscard]] virtual sql::Expression as_indexed(const ColumnInQuery& column) const {
    return column.sql;
  }
  [[nodiscard]] virtual bool is_digest_portable() const { return true; }
  [[nodiscard]] virtual std::optional<sql::Expression> hash_of(
      const sql::Expressions& /*values*/) const {
    return std::nullopt;
  }
};

}  // namespace rifd2rme
