// An advisory lock on a database's file, which is apart from SQLite's own.
#pragma once

#include <sys/types.h>

#include <string>
#include <utility>

namespace rifd2rme {

class FileLock {
 public:
  explicit FileLock(const std::string& path);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

  /// False if another has it, in this process or any other.
  [[nodiscard]] bool try_to_take() const;

 private:
  std::pair<dev_t, ino_t> file_;
  int descriptor_ = -1;
};

}  // namespace rifd2rme
