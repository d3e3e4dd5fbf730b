// What PostgreSQL and MariaDB have in common: a column holds only values of its type.
#pragma once

#include "extractor/database.hpp"

namespace rifd2rme {

/// Each thread takes a connection, and a server has other clients too.
inline constexpr std::size_t max_server_readers = 16;

class ServerDialect : public Dialect {
 public:
  [[nodiscard]] std::optional<std::string> compares(const ColumnInQuery& column,
                                                    std::string_view relation,
                                                    std::int64_t number) const override;
  [[nodiscard]] std::optional<std::string> looks_up(const ColumnInQuery& column,
                                                    std::string_view lexical,
                                                    Parameters& parameters) const override;
  [[nodiscard]] std::optional<std::string> grouping_key(const ColumnInQuery& column) const override;
};

/// The time left, rounded up, and within what a server's setting can hold.
std::int64_t milliseconds_until(Deadline deadline);

class Server : public Database {
 public:
  bool has_distinct_lexical_forms(const Table& table, std::size_t column,
                                  bool in_any_state) override;
  std::optional<IntegerRange> integer_keys(const Column& from, const Table& target,
                                           std::size_t column) override;
};

}  // namespace rifd2rme
