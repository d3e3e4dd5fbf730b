#include "kb/support/spool.hpp"

#include <algorithm>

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

std::size_t Spool::block_at(std::size_t byte) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(ends_, byte) - ends_.begin());
}

std::string_view Spool::read(std::size_t number, std::string& buffer, std::size_t offset,
                             std::size_t size) const {
  const std::size_t start = start_of(number) + offset;
  size = std::min(size, ends_[number] - start);
  if (ends_[number] <= held_.size()) return std::string_view(held_).substr(start, size);
  buffer.resize(size);
  if (file_.read(buffer.data(), size, start - held_.size()) != size)
    throw Error("a temporary file was cut short");
  return buffer;
}

}  // namespace rifd2rme
