// The schema of a folder of CSV files: their headers, and the keys of their metadata.
#pragma once

#include "database/files/file_catalog.hpp"

namespace rifd2rme {

Schema read_file_schema(const FileCatalog& catalog);

}  // namespace rifd2rme
