// A connection to PostgreSQL through libpq.
#pragma once

#include <libpq-fe.h>

#include "database/database_error.hpp"
#include "database/server/connection.hpp"
#include "database/server/connection_string.hpp"
#include "database/sql/dialect.hpp"
#include "database/sql/writer.hpp"
#include "kb/support/handle.hpp"

namespace rifd2rme {

using PostgresqlResult = Handle<PGresult, PQclear>;

struct PostgresqlRequest {
  enum class Kind : std::uint8_t {
    run,
    parse,
    describe_parsed,  ///< Gives the columns and parameters of the statement that was parsed last.
  };
  Kind kind = Kind::run;
  std::string sql;  ///< One statement.
};

/// Reads `key='value' ...`.
Attributes read_libpq_parameters(const std::string& text);

class PostgresqlConnection final : public ServerConnection {
 public:
  /// The one setting of an address that is not libpq's: SQL to run after logging in.
  static constexpr std::string_view first_statements = "first statements";

  explicit PostgresqlConnection(ServerAddress address);

  /// The text may hold several statements.
  void execute(const std::string& sql) const override { static_cast<void>(run(sql)); }
  /// A small result, with NULL as the empty string.
  [[nodiscard]] TextRows rows(const std::string& sql) const;
  /// The result of the last statement.
  [[nodiscard]] PostgresqlResult run(const std::string& sql) const;
  /// Runs one statement.
  [[nodiscard]] PostgresqlResult run(const std::string& sql, const Parameters& parameters) const;
  /// The query for COPY, which takes no parameters. libpq quotes their values.
  [[nodiscard]] std::string with_literals(const Query& query) const;

  /// Sends them all before it waits. Each has a result, which is yet to be `checked`. Those after
  /// an error are not carried out.
  [[nodiscard]] std::vector<PostgresqlResult> in_one_trip(
      const std::vector<PostgresqlRequest>& requests) const;

  /// Throws if the result is an error. It may be null.
  PostgresqlResult checked(PGresult* result) const;
  /// Asks the server to stop the statement that is under way. Any thread may call this.
  void cancel() const;
  /// Only the warnings that come while rows are read are the user's business.
  void keep_warnings(bool keeps) const { keeps_warnings_ = keeps; }

  /// A name that no other cursor of the connection has.
  [[nodiscard]] std::string name_a_cursor() const {
    return "rifd2rme" + std::to_string(++cursors_);
  }

  [[nodiscard]] const ServerAddress& address() const { return address_; }
  [[nodiscard]] PGconn* handle() const { return handle_.get(); }

 private:
  ServerAddress address_;
  Handle<PGconn, PQfinish> handle_;
  Handle<PGcancel, PQfreeCancel> canceller_;
  mutable bool keeps_warnings_ = false;
  mutable std::size_t cursors_ = 0;
};

}  // namespace rifd2rme
