// A folder of numbered changeset files.
#pragma once

#include <map>
#include <string>

#include "changes/changesets/patch_writer.hpp"

namespace rifd2rme {

inline constexpr std::string_view changeset_version = "\"rifd2rme changeset 1\"";
inline constexpr std::string_view changeset_id_start = "<urn:rifd2rme:changeset:";

/// Which changeset a file holds.
struct ChangesetId {
  std::string series;
  std::uint64_t number = 0;

  bool operator==(const ChangesetId&) const = default;
};

/// The files of the format, by their numbers.
std::map<std::uint64_t, std::string> published_files(const std::string& folder, PatchFormat format);
std::string published_path(const std::string& folder, std::uint64_t number, PatchFormat format);

void write_headers(PatchWriter& writer, const ChangesetId& id);
/// 0 unless the text is a number.
std::uint64_t changeset_number(std::string_view digits);

}  // namespace rifd2rme
