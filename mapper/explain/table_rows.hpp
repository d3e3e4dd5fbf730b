// The first rows of a table, with their cells as an explanation shows them.
#pragma once

#include "database/database.hpp"

namespace rifd2rme {

struct FirstRows {
  std::vector<std::string> columns;
  std::vector<std::vector<std::string>> rows;
  bool has_more = false;
};

FirstRows first_rows(const Table& table, Database& database, std::uint64_t max_rows);

}  // namespace rifd2rme
