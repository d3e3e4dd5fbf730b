#include "changes/triggers/sqlite/file_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>
#include <map>
#include <mutex>

namespace rifd2rme {
namespace {

/// To close the file would give up the locks that SQLite holds on it anywhere in this process. So a
/// descriptor stays open, for the next lock on its file.
struct IdleDescriptors {
  std::mutex mutex;
  std::multimap<std::pair<dev_t, ino_t>, int> of_file;
};

IdleDescriptors& idle_descriptors() {
  static IdleDescriptors idle;
  return idle;
}

}  // namespace

FileLock::FileLock(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) return;
  file_ = {status.st_dev, status.st_ino};
  const std::scoped_lock lock(idle_descriptors().mutex);
  const auto idle = idle_descriptors().of_file.extract(file_);
  descriptor_ = idle ? idle.mapped() : open(path.c_str(), O_RDONLY | O_CLOEXEC);
}

FileLock::~FileLock() {
  if (descriptor_ < 0) return;
  flock(descriptor_, LOCK_UN);
  const std::scoped_lock lock(idle_descriptors().mutex);
  idle_descriptors().of_file.emplace(file_, descriptor_);
}

bool FileLock::try_to_take() const {
  return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

}  // namespace rifd2rme
