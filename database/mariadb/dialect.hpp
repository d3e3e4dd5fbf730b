// MariaDB's SQL.
#pragma once

#include "database/server/server.hpp"

namespace rifd2rme {

/// False if two of the column's values may be the same text in Unicode, as in cp932.
bool maps_to_unicode_one_to_one(const Column& column);

class MariadbDialect final : public ServerDialect {
 public:
  /// If `strict`, a TIMESTAMP has no zone, as in SQL:2008.
  explicit MariadbDialect(bool strict) : strict_(strict) {}

  [[nodiscard]] std::string identifier(std::string_view name) const override {
    return enclose(name, '`');
  }
  [[nodiscard]] std::string selected(const ColumnInQuery& column) const override;
  [[nodiscard]] std::string literal_of(const ColumnInQuery& column) const override;
  [[nodiscard]] std::string compares_key(const std::vector<std::string>& columns,
                                         std::string_view relation,
                                         const std::vector<std::string>& literals) const override;
  [[nodiscard]] std::optional<std::string> likely_mistake(std::string_view query) const override;
  [[nodiscard]] bool indexes_foreign_keys() const override { return true; }
  [[nodiscard]] std::optional<std::string> equals(const ColumnInQuery& column,
                                                  std::string_view text) const override;

  [[nodiscard]] std::optional<std::string> looks_up(const ColumnInQuery& column,
                                                    std::string_view lexical,
                                                    Parameters& parameters) const override;
  [[nodiscard]] std::optional<std::string> grouping_key(const ColumnInQuery& column) const override;
  [[nodiscard]] std::optional<std::string> may_spell(const ColumnInQuery& column,
                                                     std::string_view lexical) const override;

 protected:
  [[nodiscard]] std::string placeholder(std::size_t number) const override;
  [[nodiscard]] std::string digest(const std::vector<std::string>& values) const override;

 private:
  bool strict_;
};

}  // namespace rifd2rme
