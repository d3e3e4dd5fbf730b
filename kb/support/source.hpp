// The text of an input file, and positions in it.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace rifd2rme {

/// Both count from 1.
struct LineAndColumn {
  std::size_t line = 1;
  std::size_t column = 1;
};

class SourceFile {
 public:
  /// `text` is UTF-8. `name` is what messages call the file. Of a file that is too large to hold,
  /// `text` is an excerpt that begins at `start`.
  SourceFile(std::string name, std::string text, LineAndColumn start = {});

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  /// Lines count from 1.
  [[nodiscard]] std::size_t line_of(std::size_t offset) const;
  [[nodiscard]] std::size_t start_of_line(std::size_t line) const;
  [[nodiscard]] std::size_t column_of(std::size_t offset) const;

 private:
  std::string name_;
  std::string text_;
  LineAndColumn start_;
  std::vector<std::size_t> line_starts_;
};

using Source = std::shared_ptr<const SourceFile>;

struct Position {
  Source file;  ///< Null where a message has no place.
  std::size_t offset = 0;

  [[nodiscard]] std::size_t line() const { return file->line_of(offset); }
  /// Counts characters, from 1.
  [[nodiscard]] std::size_t column() const { return file->column_of(offset); }
  /// `FILE:LINE:COLUMN`
  [[nodiscard]] std::string describe() const;
};

inline constexpr std::size_t largest_mapping_file = std::size_t{128} << 20U;
inline constexpr std::size_t largest_data_file = std::size_t{512} << 20U;

std::string read_bytes(const std::string& path, std::size_t max_bytes = largest_mapping_file);
/// Decodes it as kb/support/encoding.hpp says.
Source read_source(const std::string& path, std::size_t max_bytes = largest_mapping_file);

}  // namespace rifd2rme
