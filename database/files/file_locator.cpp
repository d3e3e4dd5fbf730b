#include "database/files/file_locator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "database/open.hpp"
#include "kb/iri.hpp"
#include "kb/support/confinement.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string file_name_of(const DataFile& file) {
  return std::filesystem::path(file.name()).filename().string();
}

/// Those of a folder or an archive, or the file itself.
std::vector<DataFile> files_in(const std::string& source) {
  std::error_code fault;
  if (!std::filesystem::is_directory(source, fault))
    return is_archive(source) ? members_of(source) : std::vector<DataFile>{{source}};
  std::vector<DataFile> files;
  for (const auto& entry : std::filesystem::directory_iterator(source, fault)) {
    if (std::error_code unknown; !entry.is_directory(unknown))
      files.push_back(
          {(std::filesystem::path(source) / entry.path().filename()).lexically_normal().string()});
  }
  if (fault) throw system_failure("cannot read " + source, fault.value());
  std::ranges::sort(files, {}, &DataFile::path);
  return files;
}

/// The path that --source gives: by the whole name, or else by the longest folder that it is in.
std::optional<std::string> redirected(const std::string& name, const FileOptions& options) {
  std::optional<std::string> path;
  std::error_code unknown;
  for (const auto& [from, to] : options.sources) {
    if (from == name)
      return std::filesystem::is_directory(to, unknown)
                 ? (std::filesystem::path(to) / std::filesystem::path(name).filename()).string()
                 : to;
    const std::string folder = from.ends_with('/') ? from : from + '/';
    if (name.starts_with(folder))
      path = (std::filesystem::path(to) / "").string() + name.substr(folder.size());
    if (folder == "./" && !path && !name.starts_with('/') && !has_scheme(name))
      path = (std::filesystem::path(to) / name).string();
  }
  return path;
}

/// Mappings that are written on Windows or macOS often get a name's case wrong.
std::optional<DataFile> find_among(const std::vector<DataFile>& files, const std::string& name) {
  for (const bool exactly : {true, false}) {
    const auto is_it = [&](const DataFile& file) {
      return exactly ? file_name_of(file) == name
                     : fold_case(file_name_of(file)) == fold_case(name);
    };
    if (std::ranges::count_if(files, is_it) == 1) return *std::ranges::find_if(files, is_it);
  }
  return std::nullopt;
}

}  // namespace

bool is_table_file(const DataFile& file) {
  const std::string extension = file.extension();
  return extension == "csv" || extension == "tsv" || extension == "tab";
}

bool is_file_source(const std::string& source) {
  std::error_code unknown;
  const DataFile file{source};
  return !is_server_source(source) &&
         (std::filesystem::is_directory(source, unknown) || is_archive(source) ||
          is_table_file(file) || file.extension() == "txt");
}

// GTFS and others call their tables .txt, but beside CSV files such a file is rather a note.
std::vector<DataFile> table_files_of(const std::string& source) {
  require_readable(source);
  std::vector<DataFile> files = files_in(source);
  const bool has_csv = std::ranges::any_of(files, is_table_file);
  std::erase_if(files, [&](const DataFile& file) {
    return file_name_of(file).starts_with('.') ||
           (has_csv ? !is_table_file(file) : file.extension() != "txt");
  });
  return files;
}

DataFile locate_file(const std::string& name, const std::string& folder, const FileOptions& options,
                     const std::string& fallback) {
  namespace fs = std::filesystem;
  const std::optional<std::string> given = redirected(name, options);
  if (!given && is_server_source(name) && !name.starts_with("file:"))
    throw Error(fmt::format("{} is a web source, which is not read: nothing is fetched", name),
                fmt::format("name a local copy with --source {}=FILE", name));
  const std::string own = name.starts_with("file:")
                              ? percent_decode(name.substr(name.starts_with("file://") ? 7 : 5))
                              : name;
  const fs::path path = given.value_or((fs::path(folder) / own).lexically_normal().string());
  std::error_code unknown;
  if (fs::exists(path, unknown)) return {path.string()};

  const std::string around = path.has_parent_path() ? path.parent_path().string() : ".";
  const std::vector<DataFile> beside =
      fs::exists(around, unknown) ? files_in(around) : std::vector<DataFile>();
  std::optional<DataFile> found = find_among(beside, path.filename().string());
  if (!found && !given && !fallback.empty())
    found = find_among(files_in(fallback), path.filename().string());
  if (found) return *found;
  require_readable(path.string());
  std::vector<std::string> names(beside.size());
  std::ranges::transform(beside, names.begin(), file_name_of);
  const std::string nearest = suggest(path.filename().string(), names);
  throw Error(
      "there is no file " + path.string(),
      nearest.empty()
          ? fmt::format("a path is relative to the mapping; --source {}=FILE says where it is",
                        name)
          : nearest);
}

}  // namespace rifd2rme
