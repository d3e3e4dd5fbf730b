#include "kb/support/spool.hpp"

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {
void Spool::append(std::string_view block) {
  if (!file_.is_open() && held_.size() + block.size() > memory_)
    file_ = FileDescriptor::temporary();
  if (file_.is_open()) {
    file_.write(block);
  } else {
    held_ += block;
  }
  ends_.push_back((ends_.empty() ? 0 : ends_.back()) + block.size());
}

std::string_view Spool::read(std::size_t number, std::string& buffer) const {
  const std::size_t start = number == 0 ? 0 : ends_[number - 1];
  const std::size_t size = ends_[number] - start;
  if (ends_[number] <= held_.size()) return std::string_view(held_).substr(start, size);
  buffer.resize(size);
  if (file_.read(buffer.data(), size, start - held_.size()) != size)
    throw Error("a temporary file was cut short");
  return buffer;
}

}  // namespace rifd2rme
