// Finds the ranges and lists in the condition of a CHECK, and the constant in a DEFAULT.
//
//     (age BETWEEN 0 AND 150) AND (kind IS NULL OR kind IN ('a', 'b')) AND f(x)
//
// gives age >= 0, age <= 150 and kind in (a, b). What is not understood gives nothing, so each
// result holds of every cell that is not NULL.
#pragma once

#include <optional>

#include "database/sql/tokens.hpp"

namespace rifd2rme {

struct SqlConstant {
  std::string text;  ///< With no quotes. TRUE and FALSE are 1 and 0.
  bool is_string = false;
};

struct ColumnLimit {
  enum class Kind : std::uint8_t {
    min_inclusive,
    min_exclusive,
    max_inclusive,
    max_exclusive,
    one_of
  };
  std::string column;
  bool is_of_length = false;  ///< It limits `length(column)`.
  Kind kind = Kind::one_of;
  std::vector<SqlConstant> values;
};

std::vector<ColumnLimit> parse_check(std::string_view condition, SqlQuoting quoting);
/// Nothing for NULL, and for any other expression.
std::optional<SqlConstant> parse_constant(std::string_view sql, SqlQuoting quoting);
/// The constants in `enum('a','b')`, or the sizes in `NUMERIC(10, 2)`.
std::vector<SqlConstant> parse_type_arguments(std::string_view type, SqlQuoting quoting);

}  // namespace rifd2rme
