// The IRIs of the mapping functions and actions. docs/vocabulary.md describes them.
#pragma once

#include <string_view>

namespace rifd2rme::vocabulary {

// The paper's Table 2.
inline constexpr std::string_view triple = "http://www.hhu.edu.cn/RIF-mapping/triple";
inline constexpr std::string_view data = "http://www.hhu.edu.cn/RIF-mapping/data";
inline constexpr std::string_view table_iri = "http://www.hhu.edu.cn/RIF-function/generateTableURI";
inline constexpr std::string_view column_iri =
    "http://www.hhu.edu.cn/RIF-function/generateColumnURI";
inline constexpr std::string_view row_iri = "http://www.hhu.edu.cn/RIF-function/generateRowURI";
inline constexpr std::string_view type = "http://www.hhu.edu.cn/RIF-function/type";

// Rows.
inline constexpr std::string_view row = "urn:rifd2rme:row";
inline constexpr std::string_view query = "urn:rifd2rme:query";
inline constexpr std::string_view file = "urn:rifd2rme:file";
inline constexpr std::string_view follow = "urn:rifd2rme:follow";
inline constexpr std::string_view follow_back = "urn:rifd2rme:followBack";
inline constexpr std::string_view join = "urn:rifd2rme:join";
inline constexpr std::string_view join_on = "urn:rifd2rme:joinOn";
inline constexpr std::string_view at = "urn:rifd2rme:at";
inline constexpr std::string_view identifier = "urn:rifd2rme:identifier";
inline constexpr std::string_view reference = "urn:rifd2rme:reference";
inline constexpr std::string_view row_id = "urn:rifd2rme:rowId";

// Terms.
inline constexpr std::string_view iri = "urn:rifd2rme:iri";
inline constexpr std::string_view iri_template = "urn:rifd2rme:template";
inline constexpr std::string_view format = "urn:rifd2rme:format";
inline constexpr std::string_view text = "urn:rifd2rme:text";
inline constexpr std::string_view iri_safe = "urn:rifd2rme:iriSafe";
inline constexpr std::string_view blank_node = "urn:rifd2rme:blankNode";
inline constexpr std::string_view row_blank_node = "urn:rifd2rme:rowBlankNode";
inline constexpr std::string_view literal = "urn:rifd2rme:literal";
inline constexpr std::string_view lang_literal = "urn:rifd2rme:langLiteral";
inline constexpr std::string_view spelled = "urn:rifd2rme:spelled";

// NULL, and several values from one cell.
inline constexpr std::string_view coalesce = "urn:rifd2rme:coalesce";
inline constexpr std::string_view has_value = "urn:rifd2rme:hasValue";
inline constexpr std::string_view split = "urn:rifd2rme:split";
inline constexpr std::string_view each = "urn:rifd2rme:each";

inline constexpr std::string_view json = "urn:rifd2rme:json";
inline constexpr std::string_view json_list = "urn:rifd2rme:jsonList";

// Choices between terms.
inline constexpr std::string_view if_then = "urn:rifd2rme:if";
inline constexpr std::string_view holds = "urn:rifd2rme:holds";

// What lowering makes of rm:if, and of an array.
inline constexpr std::string_view guard = "urn:rifd2rme:guard";
inline constexpr std::string_view last = "urn:rifd2rme:last";
inline constexpr std::string_view array_items = "urn:rifd2rme:arrayItems";

// Tests of terms.
inline constexpr std::string_view is_literal = "urn:rifd2rme:isLiteral";
inline constexpr std::string_view is_value_of = "urn:rifd2rme:isValueOf";

// Aggregates.
inline constexpr std::string_view count = "urn:rifd2rme:count";
inline constexpr std::string_view sum = "urn:rifd2rme:sum";
inline constexpr std::string_view min = "urn:rifd2rme:min";
inline constexpr std::string_view max = "urn:rifd2rme:max";
inline constexpr std::string_view average = "urn:rifd2rme:average";
inline constexpr std::string_view list = "urn:rifd2rme:list";

// What lowering makes of a list that is an object.
inline constexpr std::string_view list_head = "urn:rifd2rme:listHead";
inline constexpr std::string_view list_firsts = "urn:rifd2rme:listFirsts";
inline constexpr std::string_view list_rests = "urn:rifd2rme:listRests";
inline constexpr std::string_view list_scope = "l";  ///< That of the blank nodes.

// Actions.
inline constexpr std::string_view axiom = "urn:rifd2rme:axiom";
inline constexpr std::string_view for_queries = "urn:rifd2rme:forQueries";
inline constexpr std::string_view error = "urn:rifd2rme:error";
inline constexpr std::string_view warning = "urn:rifd2rme:warning";
inline constexpr std::string_view check = "urn:rifd2rme:check";
inline constexpr std::string_view cite = "urn:rifd2rme:cite";

}  // namespace rifd2rme::vocabulary
