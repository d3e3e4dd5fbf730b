// Reads cells from the text in which PostgreSQL sends rows.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "database/cell.hpp"

namespace rifd2rme {

class RowTextReader {
 public:
  explicit RowTextReader(std::vector<const Column*> columns)
      : columns_(std::move(columns)), texts_(columns_.size()) {}

  /// Reads a line of COPY's text format, with its newline, and changes it in place. The cells point
  /// into the line and into this reader.
  void read_line(std::span<char> line, std::span<Cell> cells);
  /// Reads the text of one value that is not NULL.
  void read_value(std::string_view value, std::size_t column, Cell& cell);

 private:
  std::vector<const Column*> columns_;
  std::vector<std::string> texts_;
};

}  // namespace rifd2rme
