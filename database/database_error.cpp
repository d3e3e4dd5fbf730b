#include "database/database_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <thread>

#include "kb/support/cancellation.hpp"

namespace rifd2rme {
DatabaseError::Cause cause_of_state(std::string_view sqlstate) {
  using Cause = DatabaseError::Cause;
  static const std::map<std::string_view, Cause> causes{
      {"42501", Cause::not_permitted},  {"42P01", Cause::no_such_table},
      {"42S02", Cause::no_such_table},  {"42703", Cause::no_such_column},
      {"42S22", Cause::no_such_column}, {"55P03", Cause::conflict},
      {"40P01", Cause::conflict},       {"40001", Cause::conflict}};
  if (sqlstate.starts_with("08") || sqlstate.starts_with("57P")) return Cause::lost_connection;
  return causes.contains(sqlstate) ? causes.at(sqlstate) : Cause::other;
}

DatabaseError lost_connection(std::string_view server, std::string_view reason) {
  return {DatabaseError::Cause::lost_connection,
          fmt::format("the connection to {} is lost: {}", server, reason)};
}

bool has_cause(const Error& error, DatabaseError::Cause cause) {
  const auto* refusal = dynamic_cast<const DatabaseError*>(&error);
  return refusal != nullptr && refusal->cause == cause;
}

bool Retries::wait_after(const Error& error) {
  constexpr std::chrono::milliseconds longest_pause{20};
  if (!has_cause(error, DatabaseError::Cause::conflict) || Clock::now() >= end_) return false;
  std::this_thread::sleep_for(pause_);
  pause_ = std::min(2 * pause_, longest_pause);
  stop_if_cancelled();
  return true;
}

}  // namespace rifd2rme
