#include "extractor/tracker.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/support/text.hpp"

namespace rifd2rme {

bool is_tracking_table(std::string_view name) {
  constexpr std::string_view log = "rifd2rme_log_";
  return name == tracking_table || name == outbox_table ||
         (name.starts_with(log) && name != log &&
          std::ranges::all_of(name.substr(log.size()), is_digit));
}

bool is_tracking_trigger(std::string_view name) {
  constexpr std::string_view start = "rifd2rme_log_";
  return name.starts_with(start) && is_tracking_table(name.substr(0, name.find('_', start.size())));
}

Error untrackable(std::string_view what, std::string_view reason) {
  return Error(fmt::format("{} cannot be tracked: {}", what, reason),
               "rifd2rme delta finds changes by comparison, for any mapping");
}

std::string TrackedTable::column_list(const Dialect& dialect, std::string_view prefix) const {
  std::vector<std::string> names = table->names_of(columns);
  for (std::string& name : names) name = std::string(prefix) + dialect.identifier(name);
  return join(names, ", ");
}

bool TrackedTable::logs(std::string_view column) const {
  return std::ranges::any_of(columns,
                             [&](std::size_t one) { return table->columns[one].name == column; });
}

std::string Tracker::client_script(const Script& script) const {
  return fmt::format("BEGIN;\n{};\nCOMMIT;\n", join(script, ";\n"));
}

}  // namespace rifd2rme
