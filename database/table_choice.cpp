#include "database/table_choice.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

template <typename Matches>
std::vector<std::size_t> names_where(const std::vector<std::string>& names,
                                     const Matches& matches) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (matches(names[i])) found.push_back(i);
  }
  return found;
}

std::vector<std::size_t> matching(const std::string& entry, const std::vector<std::string>& names,
                                  std::string_view flag) {
  std::vector<std::size_t> found =
      names_where(names, [&](const std::string& name) { return name == entry; });
  if (!found.empty()) return found;
  if (entry.find(',') != std::string::npos) {
    for (const std::string_view part : split(entry, ",")) {
      for (const std::size_t one : matching(std::string(trim(part)), names, flag))
        found.push_back(one);
    }
    return found;
  }
  const std::string folded = fold_case(entry);
  found = names_where(names, [&](const std::string& name) {
    return fnmatch(folded.c_str(), fold_case(name).c_str(), FNM_NOESCAPE) == 0;
  });
  if (found.empty()) {
    throw Error(fmt::format("{} {} matches no table or view", flag, quote(entry)),
                suggest(entry, names));
  }
  if (found.size() > 1 && entry.find_first_of("*?[") == std::string::npos) {
    throw Error(
        fmt::format("{} {} matches tables whose names differ only in case", flag, quote(entry)),
        "write the name exactly");
  }
  return found;
}

}  // namespace

std::vector<bool> TableChoice::apply(const std::vector<std::string>& names) const {
  std::vector<bool> chosen(names.size(), include.empty());
  for (const std::string& entry : include) {
    for (const std::size_t one : matching(entry, names, "--include")) chosen[one] = true;
  }
  for (const std::string& entry : exclude) {
    for (const std::size_t one : matching(entry, names, "--exclude")) chosen[one] = false;
  }
  return chosen;
}

}  // namespace rifd2rme
