// A CSV or TSV file as a table.
#pragma once

#include "database/files/csv/csvw.hpp"
#include "database/files/file_table.hpp"

namespace rifd2rme {

struct CsvReading {
  CsvDialect dialect;   ///< It goes before that of the metadata.
  CsvDialect fallback;  ///< It goes after.
  std::vector<std::string> nulls;
  bool keeps_line_ends = false;
  std::size_t threads = 1;
};

class CsvTable final : public FileTable {
 public:
  /// Reads the metadata and the header. If that fails, the table has a `fault`, and its rows throw
  /// the error.
  CsvTable(std::string sql_name, Table table, DataFile file, const CsvReading& reading,
           const FileWatcher& watch);

  /// The column with just this name, in the header or in the metadata.
  [[nodiscard]] std::optional<std::size_t> column_named(const std::string& name) const;
  [[nodiscard]] const std::vector<CsvForeignKey>& foreign_keys() const {
    return metadata_.foreign_keys;
  }

 private:
  /// The first of the rows that have fewer fields than the header, and their number.
  struct ShortRows {
    std::mutex mutex;
    std::uint64_t count = 0;
    Position first;
  };

  void read_header(const CsvReading& reading, const FileWatcher& watch);
  void add_columns(const Position& header, const std::vector<std::string>& nulls);
  void read(RowStore& rows, Diagnostics& warnings) override;
  void convert(const TextChunk& chunk, RowBlock& block, ShortRows& short_rows) const;
  void add_row(const TextChunk& chunk, const CsvParser& record, RowBlock& block,
               std::string& buffer) const;
  void require_unique_key(const RowStore& rows) const;

  DataFile file_;
  std::size_t threads_;
  CsvMetadata metadata_;
  CsvDialect dialect_;
  CsvLayout layout_;
  std::vector<CsvColumn> columns_;
  bool are_all_plain_ = true;
  std::optional<Error> fault_;
};

}  // namespace rifd2rme
