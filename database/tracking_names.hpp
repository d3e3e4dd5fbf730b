// The names of what tracking adds to a database, which is no part of the user's schema.
#pragma once

#include <string_view>

namespace rifd2rme {

inline constexpr std::string_view tracking_table = "rifd2rme_tracking";
/// It holds the changesets that wait, which count from 1. Under the number 0, a trigger notes a
/// gap: a write that it could not log, and has let through.
inline constexpr std::string_view outbox_table = "rifd2rme_outbox";
/// The columns that a log has besides those of its table. The sign is -1 for an old row, 1 for a
/// new.
inline constexpr std::string_view log_id = "rifd2rme_id";
inline constexpr std::string_view log_sign = "rifd2rme_sign";

bool is_tracking_table(std::string_view name);
bool is_tracking_trigger(std::string_view name);

}  // namespace rifd2rme
