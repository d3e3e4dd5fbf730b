#include "database/tracking_names.hpp"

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

}  // namespace rifd2rme
