// Answers one request of the studio's page, in a process of its own.
#pragma once

#include <chrono>

#include "api/session.hpp"

namespace rifd2rme {

/// What the studio was started on.
struct StudioSubject {
  std::vector<std::string> mapping;
  std::vector<std::string> rivals;  ///< The mappings that it can be compared with.
  SessionOptions options;
  std::uint64_t rows = 0;  ///< How many of each table are previewed.
};

/// Bounds this process's memory, and ends it soon after `patience` even if the server is gone.
void confine_worker(std::chrono::duration<double> patience);

/// Request and answer are JSON. Faults of the user's files are part of the answer.
std::string answer_request(std::string_view request, const StudioSubject& subject);

}  // namespace rifd2rme
