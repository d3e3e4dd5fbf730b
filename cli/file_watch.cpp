#include "cli/file_watch.hpp"

#include <utility>

#include "kb/support/cancellation.hpp"
#include "kb/support/file_descriptor.hpp"

namespace rifd2rme {

// A writer of SQLite may change only the write-ahead log.
void FileWatch::add(const std::vector<std::string>& paths) {
  for (const std::string& path : paths) {
    for (const std::string& file : {path, path + "-wal"})
      stamps_.try_emplace(file, stamp_of_file(file));
  }
}

bool FileWatch::look() {
  bool has_changed = false;
  for (auto& [path, stamp] : stamps_) {
    std::string now = stamp_of_file(path);
    has_changed = has_changed || now != stamp;
    stamp = std::move(now);
  }
  return has_changed;
}

// An editor may save in several steps.
bool FileWatch::wait_for_change() {
  for (bool has_changed = false; pause_unless_cancelled(std::chrono::milliseconds(100));) {
    const bool changes = look();
    if (has_changed && !changes) return true;
    has_changed = changes;
  }
  return false;
}

}  // namespace rifd2rme
