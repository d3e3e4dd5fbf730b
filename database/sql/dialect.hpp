// How SQL is written for one kind of database. The base class writes standard SQL.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "database/schema.hpp"

namespace rifd2rme {

/// A column, with the SQL that names it in one query.
struct ColumnInQuery {
  const Column* column = nullptr;
  std::string sql;
};

/// A value that is bound to a query, and is no part of its text.
using Parameter = std::variant<std::int64_t, std::string, std::vector<char>>;
using Parameters = std::vector<Parameter>;

/// An SQL comment for each, on a new line.
std::string describe(const Parameters& parameters);

class Dialect {
 public:
  Dialect() = default;
  Dialect(const Dialect&) = delete;
  Dialect& operator=(const Dialect&) = delete;
  virtual ~Dialect() = default;

  [[nodiscard]] virtual std::string identifier(std::string_view name) const;
  /// What to select so that the column's value arrives whole.
  [[nodiscard]] virtual std::string selected(const ColumnInQuery& column) const {
    return column.sql;
  }
  /// The condition under which a foreign key's column refers to a value of its target's.
  [[nodiscard]] virtual std::string refers(const ColumnInQuery& from,
                                           const ColumnInQuery& to) const;
  [[nodiscard]] virtual std::string is_not_null(const ColumnInQuery& column) const {
    return column.sql + " IS NOT NULL";
  }
  /// The condition of a join on columns that need be no keys.
  [[nodiscard]] virtual std::string equates(const ColumnInQuery& left,
                                            const ColumnInQuery& right) const;
  /// What stands after FROM for a table whose rows must be numbered, the same in every query. Where
  /// it can, it gives a row its digest, `n`, and its number among equal rows, which other rows do
  /// not affect. If `portable`, it uses nothing that only our own connections have.
  [[nodiscard]] std::string numbered(const Table& table, bool portable) const;
  /// A hash of a row's values in these columns, as text. Empty if the dialect has none.
  [[nodiscard]] std::string row_digest(const Table& table, const Key& columns,
                                       std::string_view alias) const;
  /// An expression whose text is a literal for the column's value.
  [[nodiscard]] virtual std::string literal_of(const ColumnInQuery& column) const {
    return column.sql;
  }
  /// Compares a key with literals, column by column, so that its index can be used.
  [[nodiscard]] virtual std::string compares_key(const std::vector<std::string>& columns,
                                                 std::string_view relation,
                                                 const std::vector<std::string>& literals) const;
  /// A warning, if a user's query was plainly written for other settings than ours.
  [[nodiscard]] virtual std::optional<std::string> likely_mistake(
      std::string_view /*query*/) const {
    return std::nullopt;
  }
  /// Whether the columns of every foreign key have an index.
  [[nodiscard]] virtual bool indexes_foreign_keys() const { return false; }

  // Each of these gives a condition that is true for exactly the rows for which RIF's test is, or
  // nothing where SQL has no such condition.
  [[nodiscard]] virtual std::optional<std::string> compares(const ColumnInQuery& column,
                                                            std::string_view relation,
                                                            std::int64_t number) const;
  [[nodiscard]] virtual std::optional<std::string> equals(const ColumnInQuery& column,
                                                          std::string_view text) const;

  /// A condition that is true at least for the rows in which the column has this lexical form, and
  /// that can use an index. Nothing where there is none.
  [[nodiscard]] virtual std::optional<std::string> may_spell(const ColumnInQuery& column,
                                                             std::string_view lexical) const;

  /// As `may_spell`, for a value that comes from outside: it is added to `parameters`.
  [[nodiscard]] virtual std::optional<std::string> looks_up(const ColumnInQuery& /*column*/,
                                                            std::string_view /*lexical*/,
                                                            Parameters& /*parameters*/) const {
    return std::nullopt;
  }
  /// What stands for the value in a query. It is added to `parameters`.
  template <typename Plain>
  [[nodiscard]] std::string bind(Plain value, Parameters& parameters) const {
    parameters.emplace_back(std::move(value));
    return placeholder(parameters.size());
  }
  /// What to group by so that only values that are the same in every way meet. Nothing where there
  /// is no such thing, or where rows cost less to read than to group.
  [[nodiscard]] virtual std::optional<std::string> grouping_key(
      const ColumnInQuery& /*column*/) const {
    return std::nullopt;
  }
  /// Whether a connection can have several cursors open.
  [[nodiscard]] virtual bool nests_cursors() const { return false; }

 protected:
  /// Parameters count from 1.
  [[nodiscard]] virtual std::string placeholder(std::size_t number) const {
    return std::string("?").append(std::to_string(number));
  }
  [[nodiscard]] virtual bool is_digest_portable() const { return true; }
  [[nodiscard]] virtual std::string digest(const std::vector<std::string>& /*values*/) const {
    return "";
  }
};

}  // namespace rifd2rme
