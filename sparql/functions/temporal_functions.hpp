// XPath's operators and functions on dates, times, durations and years (XPath Functions, sections 8
// and 9).
#pragma once

#include "engine/builtins/library.hpp"
#include "kb/temporal.hpp"

namespace rifd2rme::sparql {

/// Whether its type is xsd:gYear or xsd:gYearMonth.
bool is_year_or_month(const Value& value);

/// The first instant of a valid date, time, dateTime, year or month. It points into the value.
std::optional<Moment> start_of(const Value& value);

/// A moment with no zone is taken to be in UTC.
std::int64_t seconds_in_utc(const Moment& moment);

/// Nothing where it depends on the lengths of the months. Both are valid durations.
std::optional<int> compare_durations(const Value& a, const Value& b);

/// `sign` is one of `+ - * /`. Nothing if it does not apply to the two.
Result temporal_arithmetic(char sign, const Value& a, const Value& b);

void add_temporal_functions(Library& library);

}  // namespace rifd2rme::sparql
