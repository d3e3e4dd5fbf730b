// Reads the checks and comments of a CREATE TABLE, which SQLite keeps only as that text.
#pragma once

#include "extractor/declarations/declarations.hpp"

namespace rifd2rme {

/// A comment belongs to the column that ends on its line, else to the next. One on the line of the
/// opening bracket belongs to the table.
TableDeclaration parse_table_definition(std::string_view sql);

}  // namespace rifd2rme
