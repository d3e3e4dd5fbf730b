// Which lexical forms a datatype has, and which of them mean the same value.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "kb/value.hpp"

namespace rifd2rme {

/// Whether `lexical` is in the lexical space of `type`. Any text is valid for `other`, and for
/// rdf:XMLLiteral, whose check needs a parser and lives with the built-ins.
bool is_valid_lexical(std::string_view lexical, Datatype type);
/// The canonical form (XSD 1.1), or nothing if `lexical` is not valid.
std::optional<std::string> canonical_lexical(std::string_view lexical, Datatype type);

/// The one lexical form that all equal values share, where it is not `value` itself:
/// `"03.0"^^xs:decimal` and `"3"^^xs:byte` both give `3`.
std::optional<Value> canonical_form(const Value& value);
/// RIF's equality.
bool same_value(const Value& a, const Value& b);

/// The bytes of a valid xs:hexBinary or xs:base64Binary.
std::string decode_binary(std::string_view lexical, Datatype type);
std::string encode_binary(std::string_view bytes, Datatype type);

}  // namespace rifd2rme
