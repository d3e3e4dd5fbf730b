// What a database refuses, by its cause, and trying again where the cause may pass.
#pragma once

#include <chrono>
#include <cstdint>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

/// The cause comes from SQLSTATE and the server's error codes, never from a message's words.
struct DatabaseError : Error {
  enum class Cause : std::uint8_t {
    other,
    not_permitted,
    no_such_table,
    no_such_column,
    not_a_query,
    lost_connection,
    /// Another session has locked or altered a table. A new transaction may succeed.
    conflict,
  };

  DatabaseError(Cause why, std::string message, std::string hint = "")
      : Error(std::move(message), std::move(hint)), cause(why) {}

  Cause cause;
};

DatabaseError::Cause cause_of_state(std::string_view sqlstate);
DatabaseError lost_connection(std::string_view server, std::string_view reason);

bool has_cause(const Error& error, DatabaseError::Cause cause);

/// Paces the attempts at work that conflicts with other sessions, and gives up after a minute.
///
/// We never wait long for a lock while we hold another. That could close a cycle of waits, and the
/// server might break it by aborting the application's transaction. So we let go and start again.
class Retries {
 public:
  /// Pauses if the error is a conflict and there is time left. Else it is false.
  [[nodiscard]] bool wait_after(const Error& error);

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point end_ = Clock::now() + std::chrono::minutes(1);
  std::chrono::milliseconds pause_{1};
};

/// Calls `attempt` until it ends without a conflict, and gives its result.
template <typename Attempt>
auto retry_on_conflict(const Attempt& attempt) {
  for (Retries retries;;) {
    try {
      return attempt();
    } catch (const DatabaseError& error) {
      if (!retries.wait_after(error)) throw;
    }
  }
}

}  // namespace rifd2rme
