// Generates SQL queries over a generated database, valid in all three dialects.
#pragma once

#include "tests/property/generated_database.hpp"

namespace rifd2rme::test {

enum class Queries : std::uint8_t {
  transparent,  ///< Only those that can be seen through.
  any,
};

struct GeneratedQuery {
  std::string sql;
  GeneratedTable result;  ///< It has only columns, and a `key` that is likely to be one.
};

GeneratedQuery generate_query(const GeneratedDatabase& database, Random& random, Queries kinds);

}  // namespace rifd2rme::test
