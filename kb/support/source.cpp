#include "kb/support/source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "kb/support/confinement.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/handle.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
SourceFile::SourceFile(std::string name, std::string text, LineAndColumn start)
    : name_(std::move(name)), text_(std::move(text)), start_(start), line_starts_{0} {
  for (std::size_t at = 0; at < text_.size(); ++at) {
    if (text_[at] == '\n' || (text_[at] == '\r' && text_[at + 1] != '\n')) {
      line_starts_.push_back(at + 1);
    }
  }
}

std::size_t SourceFile::line_of(std::size_t offset) const {
  return start_.line - 1 +
         static_cast<std::size_t>(std::ranges::upper_bound(line_starts_, offset) -
                                  line_starts_.begin());
}

std::size_t SourceFile::start_of_line(std::size_t line) const {
  if (line < start_.line) return 0;
  line -= start_.line - 1;
  return line <= line_starts_.size() ? line_starts_[line - 1] : text_.size();
}

std::size_t SourceFile::column_of(std::size_t offset) const {
  const std::size_t start = start_of_line(line_of(offset));
  return (start == 0 ? start_.column : 1) +
         count_characters(std::string_view(text_).substr(start, offset - start));
}

std::string Position::describe() const {
  return fmt::format("{}:{}:{}", file->name(), line(), column());
}

std::string read_bytes(const std::string& path, std::size_t max_bytes) {
  require_readable(path);
  const Handle<std::FILE, std::fclose> file(std::fopen(path.c_str(), "rb"));
  if (!file) throw system_failure("cannot read " + path, errno);
  const auto require_within = [&](std::uintmax_t size) {
    if (size > max_bytes)
      throw Error(fmt::format("{} is larger than the limit of {} MiB", path, max_bytes >> 20U));
  };
  std::string bytes;
  std::error_code is_no_plain_file;
  if (const std::uintmax_t size = std::filesystem::file_size(path, is_no_plain_file);
      !is_no_plain_file) {
    require_within(size);
    bytes.reserve(size);
  }
  std::array<char, 16384> block{};
  while (const std::size_t size = std::fread(block.data(), 1, block.size(), file.get())) {
    require_within(bytes.size() + size);
    bytes.append(block.data(), size);
  }
  if (std::ferror(file.get()) != 0) throw system_failure("cannot read " + path, errno);
  return bytes;
}

Source read_source(const std::string& path, std::size_t max_bytes) {
  return decode_source(path, read_bytes(path, max_bytes));
}

}  // namespace rifd2rme
