#include "database/files/byte_stream.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>

#include "kb/support/cancellation.hpp"
#include "kb/support/confinement.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string without_compression(std::string name) {
  for (const std::string_view ending : {".gz", ".zst", ".bz2", ".xz", ".zip", ".tgz", ".tar"}) {
    if (ascii_lower(name).ends_with(ending)) name.resize(name.size() - ending.size());
  }
  return name;
}

/// Also reads a file that is not compressed. Unlike libarchive, zlib tests gzip's checksum.
class GzipStream final : public ByteStream {
 public:
  explicit GzipStream(const std::string& path) : path_(path), file_(gzopen(path.c_str(), "rbe")) {
    if (!file_) throw system_failure("cannot read " + path, errno);
  }

 private:
  std::size_t read_some(char* bytes, std::size_t size) override {
    const int count =
        gzread(file_.get(), bytes, static_cast<unsigned>(std::min<std::size_t>(size, INT32_MAX)));
    int status = Z_OK;
    gzerror(file_.get(), &status);
    if (status == Z_ERRNO) throw system_failure("cannot read " + path_, errno);
    if (status != Z_OK) throw Error(path_ + " is damaged, or cut short");
    return static_cast<std::size_t>(count);
  }

  std::string path_;
  Handle<gzFile_s, gzclose> file_;
};

class ArchiveStream final : public ByteStream {
 public:
  explicit ArchiveStream(const std::string& path, bool has_members)
      : path_(path), archive_(archive_read_new()) {
    for (const auto support : {archive_read_support_filter_gzip, archive_read_support_filter_zstd,
                               archive_read_support_filter_bzip2, archive_read_support_filter_xz})
      support(archive_.get());
    if (has_members) {
      archive_read_support_format_zip(archive_.get());
      archive_read_support_format_tar(archive_.get());
    } else {
      archive_read_support_format_raw(archive_.get());
    }
    if (archive_read_open_filename(archive_.get(), path.c_str(), std::size_t{1} << 16U) !=
        ARCHIVE_OK)
      throw damage();
  }

  /// Moves to the next regular file, and gives its name. Empty after the last.
  std::string next_member() {
    for (archive_entry* entry = nullptr;;) {
      const int status = archive_read_next_header(archive_.get(), &entry);
      if (status == ARCHIVE_EOF) return "";
      if (status < ARCHIVE_WARN) throw damage();
      const char* name = archive_entry_pathname_utf8(entry);
      if (name == nullptr) name = archive_entry_pathname(entry);
      if (name == nullptr)
        throw Error(path_ + " has a file whose name cannot be read", "unpack it");
      if (archive_entry_filetype(entry) == AE_IFREG &&
          !std::string_view(name).starts_with("__MACOSX/"))
        return name;
    }
  }

 private:
  std::size_t read_some(char* bytes, std::size_t size) override {
    const la_ssize_t count = archive_read_data(archive_.get(), bytes, size);
    if (count < 0) throw damage();
    return static_cast<std::size_t>(count);
  }

  [[nodiscard]] Error damage() const {
    const char* reason = archive_error_string(archive_.get());
    return Error(
        fmt::format("cannot unpack {}: {}", path_, reason == nullptr ? "it is damaged" : reason));
  }

  std::string path_;
  Handle<archive, archive_read_free> archive_;
};

std::string first_bytes_of(const std::string& path) {
  require_readable(path);
  std::error_code unknown;
  if (std::filesystem::exists(path, unknown) && !std::filesystem::is_regular_file(path, unknown))
    throw Error(fmt::format("cannot read {}: it is not a regular file", path));
  const Handle<std::FILE, std::fclose> file(std::fopen(path.c_str(), "rb"));
  if (!file) throw system_failure("cannot read " + path, errno);
  std::array<char, 10> start{};
  return {start.data(), std::fread(start.data(), 1, start.size(), file.get())};
}

std::unique_ptr<ByteStream> open_member(DataFile file) {
  if (file.member.empty()) {
    const std::vector<DataFile> all = members_of(file.path);
    if (all.size() != 1)
      throw Error(fmt::format("{} holds {}", file.path, count_of(all.size(), "file")),
                  fmt::format("name one as {}/FILE; save a spreadsheet as CSV", file.path));
    file = all.front();
  }
  auto stream = std::make_unique<ArchiveStream>(file.path, true);
  for (std::string name; (name = stream->next_member()) != file.member;) {
    if (name.empty()) throw Error(fmt::format("{} has no file {}", file.path, quote(file.member)));
  }
  return stream;
}

}  // namespace

std::string DataFile::extension() const {
  const std::string ending =
      std::filesystem::path(without_compression(name())).extension().string();
  return ascii_lower(ending.substr(ending.empty() ? 0 : 1));
}

std::string DataFile::stem() const {
  return std::filesystem::path(without_compression(name())).stem().string();
}

bool is_archive(const std::string& path) {
  const std::string ending = ascii_lower(path.substr(without_compression(path).size()));
  return ending == ".zip" || ending == ".tgz" || ending.starts_with(".tar");
}

std::vector<DataFile> members_of(const std::string& archive) {
  first_bytes_of(archive);
  std::vector<DataFile> members;
  ArchiveStream stream(archive, true);
  for (std::string name; !(name = stream.next_member()).empty();)
    members.push_back({archive, name});
  return members;
}

bool ByteStream::read(std::string& out, std::size_t size) {
  stop_if_cancelled();
  const std::size_t start = out.size();
  out.resize(start + size);
  std::size_t end = start;
  for (std::size_t count = 1; count != 0 && end < out.size(); end += count)
    count = read_some(out.data() + end, out.size() - end);
  out.resize(end);
  return end != start;
}

std::unique_ptr<ByteStream> open_bytes(const DataFile& file) {
  const std::string start = first_bytes_of(file.path);
  if (is_archive(file.path) || start.starts_with("PK\3\4")) return open_member(file);
  const bool is_bzip2 = start.starts_with("BZh") && start.ends_with("1AY&SY");
  if (!is_bzip2 && !start.starts_with("\x28\xB5\x2F\xFD") && !start.starts_with("\3757zXZ"))
    return std::make_unique<GzipStream>(file.path);
  auto stream = std::make_unique<ArchiveStream>(file.path, false);
  stream->next_member();
  return stream;
}

}  // namespace rifd2rme
