// Coverage as text.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "kb/support/text.hpp"
#include "mapper/coverage/coverage.hpp"

namespace rifd2rme {

std::string_view word_for(Coverage::Kind kind) {
  constexpr std::array words{"table", "column", "foreign key"};
  return words.at(static_cast<std::size_t>(kind));
}

std::string_view word_for(Coverage::Recovery recovery) {
  constexpr std::array words{"unmapped", "perhaps recoverable", "not recoverable",
                             "partly recoverable", "recoverable"};
  return words.at(static_cast<std::size_t>(recovery));
}

std::string write_coverage(const std::vector<Coverage>& coverage) {
  constexpr std::size_t widest_name = 60;
  std::size_t width = 0;
  for (const Coverage& entry : coverage)
    width = std::max(width, std::min(count_characters(entry.name), widest_name));
  std::string text;
  std::array<std::size_t, 3> all{};
  std::array<std::size_t, 3> whole{};
  for (const Coverage& entry : coverage) {
    const auto kind = static_cast<std::size_t>(entry.kind);
    ++all.at(kind);
    if (entry.recovery == Coverage::Recovery::whole) ++whole.at(kind);
    std::string line = fmt::format("{:{}}  {}", entry.name, width, word_for(entry.recovery));
    if (!entry.rules.empty()) line += fmt::format(", by {}", join(entry.rules, ", "));
    if (!entry.reason.empty()) line += ": " + entry.reason;
    text += replace_all(line, "\n", " ") + '\n';
  }
  return text + fmt::format("-- the graph preserves {} of {}, {} of {} and {} of {}\n", whole[0],
                            count_of(all[0], "table"), whole[1], count_of(all[1], "column"),
                            whole[2], count_of(all[2], "foreign key"));
}

}  // namespace rifd2rme
