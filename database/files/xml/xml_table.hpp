// The records of an XML file, by XPath 1.0.
#pragma once

#include "database/files/document_table.hpp"

namespace rifd2rme {

std::unique_ptr<DocumentTable> xml_table(std::string sql_name, Table table, DataFile file,
                                         DocumentReading reading);

}  // namespace rifd2rme
