// Waits until a file changes.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace rifd2rme {

class FileWatch {
 public:
  /// Notes the present state of those that are not watched yet. One may be missing, or a folder.
  void add(const std::vector<std::string>& paths);
  /// Returns once one has changed and all are still again. False if pauses are ended first.
  bool wait_for_change();

 private:
  /// Tells whether any has changed since it was last looked at.
  bool look();

  std::map<std::string, std::string> stamps_;
};

}  // namespace rifd2rme
