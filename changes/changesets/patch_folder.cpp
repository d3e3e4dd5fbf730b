#include "changes/changesets/patch_folder.hpp"

#include <fmt/core.h>

#include <charconv>
#include <filesystem>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {
namespace {

std::string_view extension_of(PatchFormat format) {
  return format == PatchFormat::sparql ? ".ru" : ".rdfp";
}

}  // namespace

std::uint64_t changeset_number(std::string_view digits) {
  std::uint64_t number = 0;
  return std::from_chars(digits.begin(), digits.end(), number).ptr == digits.end() ? number : 0;
}

std::map<std::uint64_t, std::string> published_files(const std::string& folder,
                                                     PatchFormat format) {
  std::error_code fault;
  std::map<std::uint64_t, std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder, fault)) {
    const std::uint64_t number = changeset_number(entry.path().stem().string());
    if (number != 0 && entry.path().extension() == extension_of(format))
      files[number] = entry.path().string();
  }
  if (fault) throw system_failure("cannot read the folder " + folder, fault.value());
  return files;
}

std::string published_path(const std::string& folder, std::uint64_t number, PatchFormat format) {
  return (std::filesystem::path(folder) / fmt::format("{:09}{}", number, extension_of(format)))
      .string();
}

void write_headers(PatchWriter& writer, const ChangesetId& id) {
  writer.header("format", changeset_version);
  writer.header("id", fmt::format("{}{}:{}>", changeset_id_start, id.series, id.number));
  if (id.number > 1)
    writer.header("prev", fmt::format("{}{}:{}>", changeset_id_start, id.series, id.number - 1));
}

}  // namespace rifd2rme
