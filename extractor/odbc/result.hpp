// Fetches the result of an ODBC statement in blocks of rows, with long values whole.
#pragma once

#include <vector>

#include "extractor/database.hpp"
#include "extractor/odbc/connection.hpp"

namespace rifd2rme {

class OdbcResult {
 public:
  /// A binary column arrives as bytes, and any other as text. Unless `in_blocks`, rows are fetched
  /// one by one, which is all that some drivers can do with long values.
  OdbcResult(const OdbcStatement& statement, const std::vector<const Column*>& columns,
             bool in_blocks);
  OdbcResult(const OdbcResult&) = delete;
  OdbcResult& operator=(const OdbcResult&) = delete;
  ~OdbcResult();

  /// Before the first row: makes room for values of this many bytes, so that none is read twice.
  void expect(std::size_t column, std::size_t bytes);
  /// Before the first row, and not in blocks: the column's text is fetched as wide characters.
  void expect_wide_text(std::size_t column) { buffers_[column].type = SQL_C_WCHAR; }
  /// False at the end of the statement's current result. It may then be given another.
  bool next(std::span<Cell> cells);

 private:
  struct Buffer {
    SQLSMALLINT type = SQL_C_CHAR;
    bool is_integer = false;
    std::size_t width = 0;
    std::size_t wanted_width = 0;
    std::vector<char> bytes;
    std::vector<SQLLEN> lengths;
    std::string long_value;
  };

  void bind();
  bool fetch();
  void read(std::size_t column, Cell& cell);

  const OdbcStatement* statement_;
  std::vector<Buffer> buffers_;
  bool in_blocks_;
  bool needs_binding_;
  std::vector<SQLUSMALLINT> statuses_;
  SQLULEN fetched_ = 0;
  std::size_t row_ = 0;
};

/// Makes a cell of text hold the integer that it spells, if that fits.
void read_as_integer(Cell& cell);

}  // namespace rifd2rme
