// SQLite's SQL.
#pragma once

#include "database/sql/dialect.hpp"

namespace rifd2rme {

class SqliteDialect final : public Dialect {
 public:
  [[nodiscard]] std::string refers(const ColumnInQuery& from,
                                   const ColumnInQuery& to) const override;
  [[nodiscard]] std::string literal_of(const ColumnInQuery& column) const override;
  [[nodiscard]] std::optional<std::string> compares(const ColumnInQuery& column,
                                                    std::string_view relation,
                                                    std::int64_t number) const override;
  [[nodiscard]] std::optional<std::string> equals(const ColumnInQuery& column,
                                                  std::string_view text) const override;
  [[nodiscard]] std::optional<std::string> looks_up(const ColumnInQuery& column,
                                                    std::string_view lexical,
                                                    Parameters& parameters) const override;
  [[nodiscard]] bool nests_cursors() const override { return true; }
  [[nodiscard]] std::optional<std::string> may_spell(const ColumnInQuery& column,
                                                     std::string_view lexical) const override;

 protected:
  [[nodiscard]] bool is_digest_portable() const override { return false; }
  [[nodiscard]] std::string digest(const std::vector<std::string>& values) const override;
};

}  // namespace rifd2rme
