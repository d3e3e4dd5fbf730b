// PostgreSQL's SQL.
#pragma once

#include "database/postgresql/values.hpp"
#include "database/server/server.hpp"

namespace rifd2rme {

class PostgresqlDialect final : public ServerDialect {
 public:
  struct Settings {
    bool strict = false;         ///< Keep to the letter of SQL:2008 and R2RML.
    bool is_unicode = true;      ///< Whether the database's encoding is UTF-8.
    std::string postgis_schema;  ///< As SQL names it. Empty without PostGIS.
  };

  explicit PostgresqlDialect(Settings settings) : settings_(std::move(settings)) {}

  [[nodiscard]] std::string placeholder(std::size_t number) const override;
  [[nodiscard]] bool names(const SqlName& written, std::string_view declared,
                           bool is_column) const override;
  [[nodiscard]] sql::Expression selected(const ColumnInQuery& column) const override;
  [[nodiscard]] sql::Expression literal_of(const ColumnInQuery& column) const override;
  [[nodiscard]] sql::Expression refers(const ColumnInQuery& from,
                                       const ColumnInQuery& to) const override;
  [[nodiscard]] sql::Expression equates(const ColumnInQuery& left,
                                        const ColumnInQuery& right) const override;
  [[nodiscard]] sql::Expression is_not_null(const ColumnInQuery& column) const override;
  [[nodiscard]] std::optional<sql::Expression> equals(const ColumnInQuery& column,
                                                      std::string_view text) const override;
  [[nodiscard]] const ValueDialect& values() const override { return values_; }
  [[nodiscard]] bool nests_cursors() const override { return true; }

 protected:
  [[nodiscard]] std::optional<sql::Expressions> values_with_form(
      const Column& column, std::string_view lexical) const override;
  [[nodiscard]] std::optional<sql::Expression> hash_of(
      const sql::Expressions& values) const override;

 private:
  [[nodiscard]] bool can_hold(std::string_view text) const;
  Settings settings_;
  PostgresqlValues values_{settings_.is_unicode, settings_.strict};
};

}  // namespace rifd2rme
