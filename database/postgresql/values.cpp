#include "database/postgresql/values.hpp"

#include <fmt/core.h>

namespace rifd2rme {
namespace {

constexpr const char* as_comparable_text = R"(CAST({0} AS text) COLLATE "C")";

// The server has no year 0.
std::vector<std::string> parts_of_moment() {
  std::vector<std::string> parts{
      "(CAST(EXTRACT(YEAR FROM {0}) AS integer) + CAST({0} < DATE '0001-01-01' AS integer))"};
  for (const char* name : {"MONTH", "DAY", "HOUR", "MINUTE"})
    parts.push_back(fmt::format("CAST(EXTRACT({} FROM {{0}}) AS integer)", name));
  return parts;
}

}  // namespace

PostgresqlValues::PostgresqlValues(bool is_unicode, bool pads)
    : is_unicode_(is_unicode), pads_(pads) {
  spellings = {.text = is_unicode ? R"(CAST({0} AS text) COLLATE "C")" : "",
               .decimal = "CAST({0} AS numeric)",
               .date = "CAST({0} AS date)",
               .date_time = "CAST({0} AS timestamp)",
               .as_double = "CAST({0} AS float8)",
               .as_64_bits = "CAST({0} AS bigint)",
               .as_any_size = "CAST({0} AS numeric)",
               .position = "strpos({0}, {1})",
               .ends_with = "right({0}, length({1})) = {1}",
               .length = "length({0})",
               .is_ascii = "octet_length({0}) = length({0})",
               .ascending_with_nulls = "{0} NULLS FIRST",
               .descending_with_nulls = "{0} DESC NULLS LAST"};
  abilities = {.has_subqueries = true, .hashes_any_join = true, .plans_subqueries = true};
}

// The infinities of dates and decimals are no values of XSD's types, and so are strings. To the
// server, NaN is equal to itself and greater than any number.
std::vector<TypedValues> PostgresqlValues::typed_values(const Column& column) const {
  const Datatype type = natural_datatype(column.kind);
  switch (column.kind) {
    case SqlKind::integer:
    case SqlKind::boolean: return {{type, "{0}"}};
    case SqlKind::decimal:
      return {{type, "{0}", "scale({0}) IS NOT NULL"},
              {Datatype::string, as_comparable_text, "(scale({0}) IS NULL AND {0} IS NOT NULL)"}};
    case SqlKind::floating:
      // A real's literal has its shortest digits, which are not those of the wider number.
      return {{type, column.type == "REAL" ? "CAST(CAST({0} AS text) AS float8)" : "{0}",
               "{0} <> 'NaN'"},
              {type, "", "{0} = 'NaN'", true}};
    case SqlKind::date:
    case SqlKind::timestamp:
      return {{.type = type,
               .value = "{0}",
               .test = "{0} > '-infinity' AND {0} < 'infinity'",
               .parts = parts_of_moment()},
              {Datatype::string, as_comparable_text, "{0} IN ('-infinity', 'infinity')"}};
    case SqlKind::character:
    case SqlKind::other: return {{type, lexical_form(column)}};
    default: return {{type}};
  }
}

std::string PostgresqlValues::lexical_form(const Column& column) const {
  const bool is_geometry = column.type.ends_with("GEOMETRY") || column.type.ends_with("GEOGRAPHY");
  if (!is_unicode_ || is_geometry) return "";
  // A cast to text does not always give what the server prints.
  if ((column.kind == SqlKind::other && column.type != "UUID") ||
      (pads_ && column.type == "CHARACTER"))
    return R"(CASE WHEN num_nulls({0}) < 1 THEN format('%s', {0}) END COLLATE "C")";
  const bool is_as_cast = column.kind == SqlKind::integer || column.kind == SqlKind::boolean ||
                          column.kind == SqlKind::character || column.type == "UUID";
  return is_as_cast ? as_comparable_text : "";
}

FormEquality PostgresqlValues::form_equality(const Column& a, const Column& b) const {
  if (!a.exact_as.empty() && a.exact_as == b.exact_as) return FormEquality::exact;
  if (a.type != b.type || a.collation != b.collation || a.kind == SqlKind::other)
    return FormEquality::none;
  if (a.kind == SqlKind::time) return FormEquality::incomplete;
  // 0 equals -0, and a collation may ignore case.
  return a.kind == SqlKind::floating || a.kind == SqlKind::character ? FormEquality::necessary
                                                                     : FormEquality::exact;
}

std::string PostgresqlValues::distinguishing_key(const Column& column) const {
  return column.kind == SqlKind::floating || column.kind == SqlKind::time ? as_comparable_text
                                                                          : lexical_form(column);
}

std::string PostgresqlValues::sort_key(const Column& column) const {
  if (column.kind == SqlKind::time || column.kind == SqlKind::binary) return "";
  const bool is_text =
      column.kind == SqlKind::character || (column.kind == SqlKind::other && column.type != "UUID");
  return is_text ? lexical_form(column) : "{0}";
}

}  // namespace rifd2rme
