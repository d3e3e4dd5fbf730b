// Reads the CSVW metadata beside a file (W3C, Metadata Vocabulary for Tabular Data).
#pragma once

#include <functional>

#include "database/files/csv/csv_column.hpp"
#include "database/files/csv/csv_layout.hpp"

namespace rifd2rme {

struct CsvForeignKey {
  std::vector<std::string> columns;
  std::string target;  ///< The stem of a file.
  std::vector<std::string> target_columns;
};

struct CsvMetadata {
  std::string path;  ///< Empty if the file has none.
  CsvDialect dialect;
  std::vector<CsvColumn> columns;
  CsvColumn other_columns;  ///< What holds for those that it does not list.
  std::vector<std::string> primary_key;
  std::vector<CsvForeignKey> foreign_keys;
  std::vector<Diagnostic> warnings;
};

/// Told of each file before it is looked for.
using FileWatcher = std::function<void(const std::string& path)>;

/// From `FILE-metadata.json`, or else from `csv-metadata.json` in its folder.
CsvMetadata read_csv_metadata(const DataFile& file, const FileWatcher& watch);

}  // namespace rifd2rme
