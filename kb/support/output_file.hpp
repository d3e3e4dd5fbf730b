// Where a command's result goes. A file appears whole or not at all.
#pragma once

#include <string>
#include <string_view>

#include "kb/support/file_descriptor.hpp"

namespace rifd2rme {

class OutputFile {
 public:
  /// An empty path or "-" is standard output. Throws now if the path cannot be written.
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Without `commit`, nothing is left behind, and an earlier file stays as it was.
  ~OutputFile();

  void write(std::string_view bytes) const { file_.write(bytes); }
  /// If `durable`, the file is on its disk when this returns.
  void commit(bool durable = false);

 private:
  void open_draft();

  std::string name_;
  std::string target_;  ///< Empty where bytes go straight to a device or a pipe.
  std::string draft_;   ///< The name of the unfinished file, while it has one.
  FileDescriptor file_;
};

}  // namespace rifd2rme
