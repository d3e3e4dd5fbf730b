// PostgreSQL's SQL.
#pragma once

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

  [[nodiscard]] std::string selected(const ColumnInQuery& column) const override;
  [[nodiscard]] std::string is_not_null(const ColumnInQuery& column) const override;
  [[nodiscard]] std::string refers(const ColumnInQuery& from,
                                   const ColumnInQuery& to) const override;
  [[nodiscard]] std::string equates(const ColumnInQuery& left,
                                    const ColumnInQuery& right) const override;
  [[nodiscard]] std::string literal_of(const ColumnInQuery& column) const override;
  [[nodiscard]] std::optional<std::string> equals(const ColumnInQuery& column,
                                                  std::string_view text) const override;
  [[nodiscard]] std::optional<std::string> looks_up(const ColumnInQuery& column,
                                                    std::string_view lexical,
                                                    Parameters& parameters) const override;

 protected:
  [[nodiscard]] std::string placeholder(std::size_t number) const override;
  [[nodiscard]] std::string digest(const std::vector<std::string>& values) const override;

 private:
  Settings settings_;
};

}  // namespace rifd2rme
