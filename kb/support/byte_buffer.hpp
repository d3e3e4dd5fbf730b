// A growing run of bytes that is written through a pointer and copied in wide steps.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <memory>
#include <string_view>

namespace rifd2rme {

class ByteBuffer {
 public:
  /// Every buffer has this many spare bytes at its end, so that a copy may overshoot.
  static constexpr std::size_t slack = 32;

  ByteBuffer() = default;
  explicit ByteBuffer(std::string_view text) { append(text); }

  /// Where to write up to `more` bytes. Hand the end of them to `commit`.
  char* reserve(std::size_t more) {
    if (size_ + more + slack > capacity_) grow(size_ + more + slack);
    return data_.get() + size_;
  }
  void commit(const char* end) { size_ = static_cast<std::size_t>(end - data_.get()); }
  void append(std::string_view text) { commit(std::ranges::copy(text, reserve(text.size())).out); }
  void clear() { size_ = 0; }
  void truncate(std::size_t size) { size_ = size; }

  /// Copies the bytes into room that another buffer has reserved, and returns their end.
  char* copy_to(char* out) const {
    const char* const from = data_.get();
    const std::size_t size = size_;
    for (std::size_t at = 0; at < size; at += slack) std::memcpy(out + at, from + at, slack);
    return out + size;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::string_view view() const { return {data_.get(), size_}; }

 private:
  // NOLINTBEGIN(*-avoid-c-arrays): a vector would touch every page that is only reserved.
  void grow(std::size_t least) {
    capacity_ = std::max(least, 2 * capacity_);
    auto larger = std::make_unique_for_overwrite<char[]>(capacity_);
    std::copy_n(data_.get(), size_, larger.get());
    data_ = std::move(larger);
  }

  std::unique_ptr<char[]> data_;
  // NOLINTEND(*-avoid-c-arrays)
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace rifd2rme
