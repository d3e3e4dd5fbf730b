// The records of a file of JSON or JSON Lines.
#pragma once

#include "database/files/document_table.hpp"
#include "database/files/json/json_tree.hpp"

namespace rifd2rme {

/// The node is not null.
ValueType type_of_json(const JsonNode& node);

std::unique_ptr<DocumentTable> json_table(std::string sql_name, Table table, DataFile file,
                                          DocumentReading reading);

}  // namespace rifd2rme
