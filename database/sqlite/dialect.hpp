// SQLite's SQL.
#pragma once

#include "database/sql/dialect.hpp"
#include "database/sqlite/values.hpp"

namespace rifd2rme {

class SqliteDialect : public Dialect {
 public:
  /// `is_utf8` tells how the database stores text.
  explicit SqliteDialect(bool is_utf8 = true) : values_(is_utf8) {}
  [[nodiscard]] std::string_view materialising_clause() const override {
    return " LIMIT -1 OFFSET 0";
  }
  [[nodiscard]] bool names(const SqlName& written, std::string_view declared,
                           bool is_column) const override;
  [[nodiscard]] sql::Expression literal_of(const ColumnInQuery& column) const override;
  [[nodiscard]] sql::Expression refers(const ColumnInQuery& from,
                                       const ColumnInQuery& to) const override;
  [[nodiscard]] JoinAid join_aid(const Column& earlier, const Column& joined,
                                 bool is_stored) const override;
  // A column that is computed has the collation BINARY, and an expression has none.
  [[nodiscard]] bool compares_by_context(const Column& column) const override {
    return column.compared_as.empty();
  }
  [[nodiscard]] std::optional<sql::Expression> compares(
      const ColumnInQuery& column, std::string_view relation,
      const sql::Expression& number) const override;
  [[nodiscard]] std::optional<sql::Expression> equals(const ColumnInQuery& column,
                                                      std::string_view text) const override;
  [[nodiscard]] sql::Expression has_only_digits(const ColumnInQuery& column) const override;
  [[nodiscard]] const ValueDialect& values() const override { return values_; }
  [[nodiscard]] bool selects_ungrouped_columns() const override { return true; }
  [[nodiscard]] bool nests_cursors() const override { return true; }

 protected:
  [[nodiscard]] std::optional<sql::Expressions> values_with_form(
      const Column& column, std::string_view lexical) const override;
  [[nodiscard]] sql::Expression as_indexed(const ColumnInQuery& column) const override;
  [[nodiscard]] bool is_digest_portable() const override { return false; }
  [[nodiscard]] std::optional<sql::Expression> hash_of(
      const sql::Expressions& values) const override;

 private:
  SqliteValues values_;
};

}  // namespace rifd2rme
