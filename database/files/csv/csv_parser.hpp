// Splits CSV into records and fields (RFC 4180, with the dialects of CSVW).
#pragma once

#include <array>
#include <deque>
#include <vector>

#include "database/files/text_stream.hpp"

namespace rifd2rme {

struct CsvSyntax {
  char delimiter = ',';
  char quote = '"';                   ///< NUL for none.
  bool escapes_by_backslash = false;  ///< Else a quote is doubled.
  bool skips_space = false;           ///< After a delimiter.
  bool keeps_line_ends = false;       ///< Else each in a quoted field becomes a line feed.
  std::string comment_prefix;
};

struct CsvField {
  std::string_view text;
  std::size_t offset = 0;  ///< In the chunk.
};

class CsvParser {
 public:
  CsvParser(const TextChunk& chunk, const CsvSyntax& syntax);

  /// False after the last record. Unless the chunk `is_whole`, a record that it may cut short does
  /// not count.
  bool next(bool is_whole = true);

  /// Valid until the next record.
  [[nodiscard]] const std::vector<CsvField>& fields() const { return fields_; }
  /// Whether no field has more than spaces.
  [[nodiscard]] bool is_blank() const;
  /// The one on which the record starts.
  [[nodiscard]] std::size_t line() const { return line_; }
  /// The offset after the record and its line end.
  [[nodiscard]] std::size_t end() const { return at_; }
  /// Passes over all that comes before this line, whatever quotes it has.
  void skip_to_line(std::size_t line);

 private:
  void skip_line();
  void take_line_end();
  /// False if the quote is not closed.
  bool take_quoted_field();
  std::string_view unescaped(std::string_view text);

  const TextChunk* chunk_;
  const CsvSyntax* syntax_;
  std::string_view text_;
  std::array<bool, 256> ends_field_{};
  std::size_t at_ = 0;
  std::size_t line_ = 0;
  std::size_t next_line_;
  std::vector<CsvField> fields_;
  std::deque<std::string> rewritten_;
};

/// A cutter for a `TextStream`.
std::size_t size_of_whole_records(const TextChunk& chunk, const CsvSyntax& syntax);

}  // namespace rifd2rme
