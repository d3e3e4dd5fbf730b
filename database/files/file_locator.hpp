// Finds the file that a mapping names. Nothing is fetched.
#pragma once

#include "database/files/byte_stream.hpp"
#include "database/files/file_options.hpp"

namespace rifd2rme {

/// The extensions of the files in a folder that are tables.
bool is_table_file(const DataFile& file);
/// Whether --db names files: a CSV or TSV file, a folder, or an archive.
bool is_file_source(const std::string& source);
/// The tables of such a source, in the order of their names.
std::vector<DataFile> table_files_of(const std::string& source);

/// `name` is as the mapping has it, and is relative to `folder` unless `options` redirect it. If it
/// is not there, a file of its name in `fallback` will do, which is a source as after --db, or
/// empty.
DataFile locate_file(const std::string& name, const std::string& folder, const FileOptions& options,
                     const std::string& fallback);

}  // namespace rifd2rme
