// The kinds of SQL type that the natural mapping tells apart (R2RML, section 10.2).
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "kb/datatype.hpp"

namespace rifd2rme {

enum class SqlKind : std::uint8_t {
  untyped,  ///< An SQLite column with no type: each value has its own.
  integer,
  decimal,
  floating,
  boolean,
  date,
  time,
  timestamp,
  binary,
  character,
  other,
};

/// `varchar (20)` gives `VARCHAR`.
std::string bare_type_name(std::string_view declared);
SqlKind kind_of_type(std::string_view bare_name);
/// The n of `CHAR(n)`, or 0 for a type of no fixed length.
std::size_t fixed_length_of(std::string_view declared);

/// `other` for `untyped`.
constexpr Datatype natural_datatype(SqlKind kind) {
  switch (kind) {
    case SqlKind::untyped: return Datatype::other;
    case SqlKind::integer: return Datatype::integer;
    case SqlKind::decimal: return Datatype::decimal;
    case SqlKind::floating: return Datatype::double_precision;
    case SqlKind::boolean: return Datatype::boolean;
    case SqlKind::date: return Datatype::date;
    case SqlKind::time: return Datatype::time;
    case SqlKind::timestamp: return Datatype::date_time;
    case SqlKind::binary: return Datatype::hex_binary;
    default: return Datatype::string;
  }
}

/// The IRI that fc:type gives. For `untyped` it is rdfs:Literal.
std::string natural_datatype_iri(SqlKind kind);

}  // namespace rifd2rme
