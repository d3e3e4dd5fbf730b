// Converts a value to a declared datatype for which its natural text is not valid, if nothing is
// lost: the double `3.07E0` as the decimal `3.07`, or a date as the dateTime of its midnight.
#pragma once

#include <optional>
#include <string>

#include "kb/value.hpp"

namespace rifd2rme {

/// The lexical form in `datatype`. Nothing if the value is not one of that type.
std::optional<std::string> convert_without_loss(const Value& value, const std::string& datatype);

/// What to write in SQL so that `column` becomes a value of the datatype, with whatever loss.
std::string conversion_in_sql(const std::string& column, const std::string& datatype);

}  // namespace rifd2rme
