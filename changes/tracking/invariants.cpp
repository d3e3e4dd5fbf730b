#include "changes/tracking/invariants.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "kb/support/hash.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
Error stale_tracking(const std::string& message) {
  return Error(message,
               "start anew with untrack, track and changes --all; rifd2rme delta follows such "
               "changes by itself");
}

// A key tells that a statement comes from one row only, and is taken to have held in the old state.
Invariants key_invariants(const TrackedTables& tables) {
  Invariants invariants;
  for (const TrackedTable& tracked : tables) {
    const Table& table = *tracked.table;
    const auto text_of = [&](const Key& key) {
      std::set<std::string> names;
      for (const std::string& name : table.names_of(key)) names.insert(quote(name));
      return join({names.begin(), names.end()}, ",");
    };
    std::vector<Key> keys = table.unique_keys;
    keys.push_back(table.primary_key);
    std::set<std::string> logged_keys;
    for (const Key& key : keys) {
      if (!key.empty() && std::ranges::all_of(key, [&](std::size_t column) {
            return std::ranges::count(tracked.columns, column) != 0;
          }))
        logged_keys.insert(text_of(key));
    }
    invariants.push_back(
        {table.describe() + " has other keys, or other columns that must be logged",
         fmt::format("{} by {}: {}", text_of(tracked.columns), text_of(table.row_id),
                     join({logged_keys.begin(), logged_keys.end()}, ";"))});
  }
  return invariants;
}

std::string check_invariants(const Invariants& invariants, std::string_view remembered) {
  constexpr std::size_t width = 16;
  const auto hash = [](const std::string& text) { return text_hash(text).substr(0, width); };
  std::map<std::string_view, std::string_view> before;
  for (const std::string_view entry : split(remembered, " ")) {
    if (entry.size() == 3 * width) before[entry.substr(0, width)] = entry;
    if (entry.size() != 3 * width && !remembered.empty())
      throw stale_tracking("the tracking tables are damaged");
  }
  std::set<std::string> entries;
  for (const Invariant& invariant : invariants) {
    const std::string entry =
        hash(invariant.breach) + hash(invariant.value) + hash(invariant.witness);
    const auto old = before.find(std::string_view(entry).substr(0, width));
    const auto has_changed = [&](std::size_t part) {
      return old != before.end() &&
             old->second.substr(part * width, width) != entry.substr(part * width, width);
    };
    if (invariant.is_breached || (has_changed(1) && (invariant.witness.empty() || has_changed(2))))
      throw stale_tracking(invariant.breach + ", so the log may lack changes");
    entries.insert(entry);
  }
  return join({entries.begin(), entries.end()}, " ");
}

}  // namespace rifd2rme
