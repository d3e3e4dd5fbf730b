// The bytes of a data file, which may be compressed or lie in an archive.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "kb/support/handle.hpp"

namespace rifd2rme {

struct DataFile {
  std::string path;
  std::string member;  ///< Its name in the archive at `path`. Empty for the only one.

  /// What messages call it.
  [[nodiscard]] std::string name() const { return member.empty() ? path : path + '/' + member; }
  /// `csv` for `people.CSV.gz`
  [[nodiscard]] std::string extension() const;
  /// `people` for the same
  [[nodiscard]] std::string stem() const;
};

/// Whether the name is that of a zip or tar file.
bool is_archive(const std::string& path);
/// The regular files in it.
std::vector<DataFile> members_of(const std::string& archive);

class ByteStream {
 public:
  ByteStream() = default;
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  virtual ~ByteStream() = default;

  /// Appends up to `size` bytes. False at the end. Throws if the file is damaged.
  bool read(std::string& out, std::size_t size);

 private:
  /// Gives their number, which is 0 only at the end.
  virtual std::size_t read_some(char* bytes, std::size_t size) = 0;
};

/// Its first bytes tell gzip, zstd, bzip2, xz and zip. It has to be a regular file, since it may be
/// read more than once.
std::unique_ptr<ByteStream> open_bytes(const DataFile& file);

}  // namespace rifd2rme
