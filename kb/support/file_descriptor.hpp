// An open file, written and read without buffering.
#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace rifd2rme {

class FileDescriptor {
 public:
  FileDescriptor() = default;
  /// `name` is what messages call the file.
  FileDescriptor(int number, std::string name) : number_(number), name_(std::move(name)) {}
  FileDescriptor(FileDescriptor&& other) noexcept { swap(other); }
  FileDescriptor& operator=(FileDescriptor&& other) noexcept {
    swap(other);
    return *this;
  }
  ~FileDescriptor();

  /// A file with no name in the folder for temporary files. It goes when it is closed.
  static FileDescriptor temporary();

  void write(std::string_view bytes) const;
  /// Reads up to `size` bytes from `offset`, and gives how many there were.
  std::size_t read(char* bytes, std::size_t size, std::size_t offset) const;
  /// Some file systems report a failed write only here.
  void close();

  [[nodiscard]] bool is_open() const { return number_ >= 0; }
  [[nodiscard]] int number() const { return number_; }

 private:
  void swap(FileDescriptor& other) noexcept {
    std::swap(number_, other.number_);
    name_.swap(other.name_);
  }

  int number_ = -1;
  std::string name_;
};

/// A text that changes when the file does. Empty if there is none.
std::string stamp_of_file(const std::string& path);

}  // namespace rifd2rme
