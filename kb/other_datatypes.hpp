// The lexical spaces of datatypes that mappings declare, but RIF-DTB lacks: the rest of XSD 1.1,
// and GeoSPARQL's well-known text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rifd2rme {

inline constexpr std::string_view wkt_literal_iri =
    "http://www.opengis.net/ont/geosparql#wktLiteral";

/// Tells whether a text is valid for one datatype.
using LexicalCheck = bool (*)(std::string_view);

/// Null unless the IRI is that of an XSD datatype which is not among `known_datatypes()`.
LexicalCheck check_of_xsd_datatype(std::string_view iri);
/// The same, and `is_wkt` for geo:wktLiteral.
LexicalCheck check_of_other_datatype(std::string_view iri);
/// The local names of all XSD datatypes.
std::vector<std::string> xsd_datatype_names();

/// Checks the frame of a geometry, but not its coordinates: an optional `<IRI>` of a reference
/// system, a type, and brackets that pair (GeoSPARQL 1.1, section 10.8.1).
bool is_wkt(std::string_view text);

}  // namespace rifd2rme
