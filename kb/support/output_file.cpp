#include "kb/support/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <random>

#include "kb/support/cancellation.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {
namespace {

namespace fs = std::filesystem;

constexpr mode_t default_mode = 0666;

std::string draft_name(const fs::path& target) {
  std::random_device random;
  return (target.parent_path() / fmt::format(".rifd2rme-{:08x}{:08x}", random(), random()))
      .string();
}

/// The file that a write to `path` would reach, even if the last link leads nowhere yet.
fs::path behind_links(fs::path path) {
  for (int hops = 0; hops < 40 && fs::is_symlink(path); ++hops)
    path = path.parent_path() / fs::read_symlink(path);
  return path;
}

}  // namespace

OutputFile::OutputFile(const std::string& path)
    : name_(path.empty() || path == "-" ? "standard output" : path) {
  struct stat existing{};
  if (name_ != path || path == "/dev/stdout") {
    file_ = {dup(STDOUT_FILENO), name_};
  } else if (const bool exists = stat(path.c_str(), &existing) == 0;
             exists && !S_ISREG(existing.st_mode)) {
    file_ = {open(path.c_str(), O_WRONLY | O_CLOEXEC), name_};
  } else if (exists ? access(path.c_str(), W_OK) == 0 : errno == ENOENT) {
    target_ = behind_links(fs::absolute(path)).string();
    open_draft();
    if (exists && file_.is_open()) fchmod(file_.number(), existing.st_mode & 0777U);
  }
  if (!file_.is_open()) throw system_failure("cannot write " + name_, errno);
}

// A file with no name vanishes with the process, however that ends. Not every system has them.
void OutputFile::open_draft() {
#ifdef O_TMPFILE
  if (access("/proc/self/fd", X_OK) == 0) {
    file_ = {open(fs::path(target_).parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC,
                  default_mode),
             name_};
    if (file_.is_open()) return;
  }
#endif
  const std::string draft = draft_name(target_);
  file_ = {open(draft.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, default_mode), name_};
  if (file_.is_open()) draft_ = draft;
}

OutputFile::~OutputFile() {
  if (!draft_.empty()) unlink(draft_.c_str());
}

void OutputFile::commit(bool durable) {
  stop_if_cancelled();
  // A pipe or a terminal has nothing to make durable.
  if (durable && fsync(file_.number()) != 0 && errno != EINVAL && errno != EROFS &&
      errno != ENOTSUP)
    throw system_failure("cannot write " + name_, errno);
  if (!target_.empty() && draft_.empty()) {
    const std::string draft = draft_name(target_);
    const std::string self = fmt::format("/proc/self/fd/{}", file_.number());
    if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, draft.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      throw system_failure("cannot write " + name_, errno);
    }
    draft_ = draft;
  }
  file_.close();
  if (!target_.empty() && std::rename(draft_.c_str(), target_.c_str()) != 0)
    throw system_failure("cannot write " + name_, errno);
  draft_.clear();
  if (!durable || target_.empty()) return;
  const FileDescriptor folder(open(fs::path(target_).parent_path().c_str(), O_RDONLY | O_CLOEXEC),
                              name_);
  if (folder.is_open()) fsync(folder.number());
}

}  // namespace rifd2rme
