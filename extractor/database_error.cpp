#include "extractor/database_error.hpp"

#include <algorithm>
#include <thread>

#include "kb/support/cancellation.hpp"

namespace rifd2rme {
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
