// Finds the delimiter and the header of a CSV file, as far as nobody has told them.
//
// It takes only what the first rows leave no doubt about. The rest is an error that names the
// option which settles it.
#pragma once

#include <optional>

#include "database/files/csv/csv_parser.hpp"

namespace rifd2rme {

/// What is told of a file, by its metadata, by a mapping or by options.
struct CsvDialect {
  std::optional<char> delimiter;
  std::optional<char> quote;  ///< NUL for none.
  std::string encoding;
  /// The line that the header is on, or else the first row.
  std::optional<std::size_t> first_line;
  std::optional<std::size_t> header_rows;  ///< The first of them has the names.
  std::optional<bool> skips_space;
  bool escapes_by_backslash = false;
  bool trims = false;
  std::string comment_prefix;
  std::size_t skipped_columns = 0;

  /// Takes from `other` what is not told here.
  void fill_from(const CsvDialect& other);
  /// Sets a property of CSVW's dialect description, or `headerLine`. False if there is no such one.
  bool set(std::string_view name, const std::string& value);
};

struct CsvLayout {
  CsvSyntax syntax;
  std::size_t first_line = 1;
  std::size_t header_rows = 1;
  std::vector<std::string> names;  ///< Empty for a column that has none.
  std::vector<Diagnostic> warnings;
};

/// `start` is the start of the file.
CsvLayout find_layout(const TextChunk& start, const CsvDialect& told);

}  // namespace rifd2rme
