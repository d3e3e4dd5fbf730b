// MariaDB's SQL.
#pragma once

#include "database/mariadb/values.hpp"
#include "database/server/server.hpp"

namespace rifd2rme {

/// False if two of the column's values may be the same text in Unicode, as in cp932.
bool maps_to_unicode_one_to_one(const Column& column);

class MariadbDialect final : public ServerDialect {
 public:
  /// If `strict`, a TIMESTAMP has no zone, as in SQL:2008.
  explicit MariadbDialect(bool strict, bool is_mysql = false)
      : strict_(strict), is_mysql_(is_mysql) {}

  [[nodiscard]] std::string identifier(std::string_view name) const override {
    return enclose(name, '`');
  }
  [[nodiscard]] std::string placeholder(std::size_t number) const override;
  [[nodiscard]] std::string_view materialising_clause() const override {
    return " LIMIT 18446744073709551615";
  }
  [[nodiscard]] bool names(const SqlName& written, std::string_view declared,
                           bool is_column) const override;
  [[nodiscard]] std::optional<std::string> likely_mistake(std::string_view query) const override;
  [[nodiscard]] sql::Expression selected(const ColumnInQuery& column) const override;
  [[nodiscard]] sql::Expression literal_of(const ColumnInQuery& column) const override;
  [[nodiscard]] JoinAid join_aid(const Column& earlier, const Column& joined,
                                 bool is_stored) const override;
  [[nodiscard]] std::optional<sql::Expression> equals(const ColumnInQuery& column,
                                                      std::string_view text) const override;
  [[nodiscard]] const ValueDialect& values() const override { return values_; }
  [[nodiscard]] sql::Expression compares_key(const sql::Expressions& columns,
                                             std::string_view relation,
                                             const sql::Expressions& literals) const override;

  // It then sorts. A table of groups is twenty times slower once it has outgrown memory.
  [[nodiscard]] std::string_view many_groups_hint() const override { return "SQL_BIG_RESULT "; }
  [[nodiscard]] bool selects_ungrouped_columns() const override { return true; }
  [[nodiscard]] bool indexes_foreign_keys() const override { return true; }

 protected:
  [[nodiscard]] std::optional<sql::Expressions> values_with_form(
      const Column& column, std::string_view lexical) const override;
  [[nodiscard]] std::optional<sql::Expression> hash_of(
      const sql::Expressions& values) const override;

 private:
  bool strict_;
  bool is_mysql_;
  MariadbValues values_{is_mysql_};
};

}  // namespace rifd2rme
