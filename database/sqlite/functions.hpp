// The SQL functions that our connections add to SQLite, where its own would not give the answers
// of XSD. Each gives NULL for NULL.
//
//     rifd2rme_digest(value, ...)           a hash of the values
//     rifd2rme_lexical_form(value, kind)    that of the natural literal, in a column of that
//     SqlKind rifd2rme_moment(value, reading)       a blob that compares as the moment does, or
//     NULL rifd2rme_part_of_moment(value, reading, number)   from 0 for the year to 4 for the
//     minute rifd2rme_iri_safe(text), rifd2rme_length(text), rifd2rme_ends_with(text, end)
#pragma once

#include <sqlite3.h>

#include <cstdint>

namespace rifd2rme {

/// Which texts `rifd2rme_moment` takes for moments.
enum class MomentReading : std::uint8_t {
  date,                ///< As the natural mapping does in a DATE column,
  timestamp,           ///< and in a TIMESTAMP column.
  declared_date,       ///< As the mapper does where it converts to xsd:date,
  declared_date_time,  ///< to xsd:dateTime,
  declared_timestamp,  ///< and to that from a TIMESTAMP column, whose literals are in UTC.
};

void add_own_functions(sqlite3* database);

}  // namespace rifd2rme
