// What the user tells of data files: where they are, and how CSV is laid out.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace rifd2rme {

struct FileOptions {
  /// For a name in a mapping: the file, folder or database that stands for it.
  std::map<std::string, std::string> sources;
  /// Properties of a CSVW dialect, or `headerLine`, for all that a file's own metadata does not
  /// tell.
  std::vector<std::pair<std::string, std::string>> dialect;
  std::size_t threads = 1;
};

}  // namespace rifd2rme
