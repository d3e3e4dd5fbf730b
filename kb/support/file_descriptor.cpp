#include "kb/support/file_descriptor.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "kb/support/cancellation.hpp"
#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

FileDescriptor::~FileDescriptor() {
  if (is_open()) ::close(number_);
}

FileDescriptor FileDescriptor::temporary() {
  // /tmp is often held in memory, which is just what a spill is to spare.
  const char* chosen = std::getenv("TMPDIR");
  const std::string folder = chosen != nullptr && *chosen != '\0'
                                 ? chosen
                                 : (access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp");
  const std::string name = "a temporary file in " + folder;
  std::string path = folder + "/rifd2rme-XXXXXX";
  const int number = mkstemp(path.data());
  if (number < 0) throw system_failure("cannot create " + name, errno);
  unlink(path.c_str());
  return {number, name};
}

void FileDescriptor::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    stop_if_cancelled();
    const ssize_t written = ::write(number_, bytes.data(), bytes.size());
    if (written < 0 && errno == EPIPE) throw ClosedPipe();
    if (written < 0 && errno != EINTR) throw system_failure("cannot write " + name_, errno);
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

std::size_t FileDescriptor::read(char* bytes, std::size_t size, std::size_t offset) const {
  std::size_t done = 0;
  while (done < size) {
    const ssize_t count =
        pread(number_, bytes + done, size - done, static_cast<off_t>(offset + done));
    if (count < 0 && errno != EINTR) throw system_failure("cannot read " + name_, errno);
    if (count == 0) break;
    if (count > 0) done += static_cast<std::size_t>(count);
  }
  return done;
}

void FileDescriptor::close() {
  if (::close(std::exchange(number_, -1)) != 0)
    throw system_failure("cannot write " + name_, errno);
}

std::string stamp_of_file(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) return "";
  return fmt::format("{} {} {} {}", status.st_ino, status.st_size, status.st_ctim.tv_sec,
                     status.st_ctim.tv_nsec);
}

}  // namespace rifd2rme
