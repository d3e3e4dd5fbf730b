// Reads dates and times that are written to a pattern such as `dd.MM.yyyy HH:mm`.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "kb/datatype.hpp"

namespace rifd2rme {

/// The pattern is that of Unicode's TR35, as CSVW and Java use it: `yyyy`, `M`, `MM`, `MMM` and
/// `MMMM` in English, `d`, `dd`, `H`, `HH`, `mm`, `ss`, `S` for each digit of a fraction, `X`, `x`
/// or `Z` for a zone, and text in single quotes. Gives the lexical form of `type`, or nothing if
/// the text does not fit. Throws if the pattern has another letter.
std::optional<std::string> read_by_date_pattern(std::string_view text, std::string_view pattern,
                                                Datatype type);

}  // namespace rifd2rme
