// What PostgreSQL and MariaDB have in common: a column holds only values of its type.
#pragma once

#include "database/database.hpp"

namespace rifd2rme {

/// Each thread takes a connection, and a server has other clients too.
inline constexpr std::size_t max_server_readers = 16;

class ServerDialect : public Dialect {
 public:
  [[nodiscard]] std::optional<sql::Expression> compares(
      const ColumnInQuery& column, std::string_view relation,
      const sql::Expression& number) const override;

 protected:
  [[nodiscard]] std::optional<sql::Expressions> values_with_form(
      const Column& column, std::string_view lexical) const override;
};

/// The time left, rounded up, and within what a server's setting can hold.
std::int64_t milliseconds_until(Deadline deadline);

class Server : public Database {
 public:
  using Database::Database;
  bool has_distinct_lexical_forms(const Table& table, std::size_t column,
                                  bool in_any_state) override;
  std::optional<IntegerRange> integer_keys(const Column& from, const Table& target,
                                           std::size_t column) override;
};

/// A server does not record quotes, so a name in lower case is taken to be declared without them.
Column server_column(std::string name, std::string_view type);

/// The schemas that `wanted` names. Throws if one is not among those that `exist`.
std::vector<std::string> find_schemas(const std::vector<std::string>& wanted,
                                      const std::vector<std::string>& exist);

}  // namespace rifd2rme
