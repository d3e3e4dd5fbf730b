#include "database/sqlite/values.hpp"

#include <fmt/core.h>

#include "database/sqlite/columns.hpp"
#include "database/sqlite/functions.hpp"

namespace rifd2rme {
namespace {

// Numbers sort before text, and text before blobs. To compare is quicker than to ask `typeof`.
constexpr const char* is_number = "{0} < ''";
constexpr const char* is_text = "typeof({0}) = 'text'";

/// `+` takes away the affinity, which would make a number of the other operand.
constexpr const char* as_stored_text = "+{0} COLLATE BINARY";

TypedValues blobs() { return {Datatype::hex_binary, "", "{0} >= x''"}; }

TypedValues any_numbers(std::string test) {
  return {
      .type = Datatype::integer, .value = "+{0}", .test = std::move(test), .may_be_doubles = true};
}

TypedValues moments(Datatype type, MomentReading reading) {
  const std::string value = fmt::format("rifd2rme_moment({{0}}, {})", static_cast<int>(reading));
  TypedValues values{
      .type = type, .value = value, .test = value + " IS NOT NULL", .is_null_otherwise = true};
  for (const int part : {0, 1, 2, 3, 4})
    values.parts.push_back(
        fmt::format("rifd2rme_part_of_moment({{0}}, {}, {})", static_cast<int>(reading), part));
  return values;
}

std::vector<TypedValues> typed_numbers(const Column& column) {
  const Datatype type = natural_datatype(column.kind);
  std::vector<TypedValues> values{{.type = type,
                                   .value = "{0}",
                                   .test = is_number,
                                   .may_be_doubles = column.kind == SqlKind::integer,
                                   .are_stored_as_doubles = column.kind == SqlKind::decimal}};
  std::string is_string = is_text;
  if (column.kind == SqlKind::floating) {
    values.push_back({type, "9e999", "{0} IN ('INF', '+INF', 'Infinity')"});
    values.push_back({type, "-9e999", "{0} IN ('-INF', '-Infinity')"});
    values.push_back({type, "", "{0} = 'NaN'", true});
    is_string += " AND {0} NOT IN ('INF', '+INF', 'Infinity', '-INF', '-Infinity', 'NaN')";
  }
  values.insert(values.end(), {{Datatype::string, as_stored_text, is_string}, blobs()});
  return values;
}

/// Whether SQLite converts what is stored in the column as its kind suggests.
bool has_usual_affinity(const Column& column) {
  if (!column.is_stored) return false;
  const Affinity affinity = affinity_of(column);
  switch (column.kind) {
    case SqlKind::character: return affinity == Affinity::text && column.padded_to == 0;
    case SqlKind::floating: return affinity == Affinity::real;
    case SqlKind::binary:
    case SqlKind::untyped: return false;
    default: return affinity == Affinity::numeric;
  }
}

}  // namespace

SqliteValues::SqliteValues(bool is_utf8) : is_utf8_(is_utf8) {
  static const std::string date = moments(Datatype::date, MomentReading::declared_date_time).value;
  spellings = {
      .text = is_utf8 ? "{0}" : "",
      .date = date,
      .date_time = date,
      .as_double = "CAST({0} AS REAL)",
      .as_64_bits = "{0}",
      .position = "instr({0}, {1})",
      .ends_with = "rifd2rme_ends_with({0}, {1})",
      .length = "rifd2rme_length({0})",
      .is_ascii = "length(CAST({0} AS BLOB)) = length({0})",
      .iri_safe = "rifd2rme_iri_safe({0})",
      .digits_or_else = "CASE typeof({0}) WHEN 'integer' THEN CAST({0} AS TEXT) ELSE {1} END",
      .are_moments_text = true};
  abilities = {.has_subqueries = true, .is_embedded = true};
}

std::vector<TypedValues> SqliteValues::typed_values(const Column& column) const {
  if (!is_utf8_) return {};
  if (column.kind == SqlKind::untyped)
    return {any_numbers("typeof({0}) IN ('integer', 'real')"),
            {Datatype::string, as_stored_text, is_text},
            {Datatype::hex_binary, "", "typeof({0}) = 'blob'"}};
  if (!has_usual_affinity(column)) return {};

  switch (column.kind) {
    case SqlKind::integer:
    case SqlKind::decimal:
    case SqlKind::floating: return typed_numbers(column);
    case SqlKind::character:
      return {{Datatype::string, "{0} COLLATE BINARY", "{0} COLLATE BINARY < x''"}, blobs()};
    case SqlKind::other: return {{Datatype::string, lexical_form(column), "{0} < x''"}, blobs()};
    case SqlKind::boolean:
      return {{Datatype::boolean, "({0} = 1 OR {0} >= '' AND lower({0}) = 'true')",
               "({0} IN (0, 1) OR typeof({0}) = 'text' AND lower({0}) IN ('true', 'false'))"},
              any_numbers("{0} < '' AND {0} NOT IN (0, 1)"),
              {Datatype::string, as_stored_text,
               "typeof({0}) = 'text' AND lower({0}) NOT IN ('true', 'false')"},
              blobs()};
    case SqlKind::date:
    case SqlKind::timestamp: {
      const TypedValues own =
          moments(natural_datatype(column.kind),
                  column.kind == SqlKind::date ? MomentReading::date : MomentReading::timestamp);
      return {
          own,
          any_numbers(is_number),
          {Datatype::string, as_stored_text, fmt::format("{} AND {} IS NULL", is_text, own.value)},
          blobs()};
    }
    default: return {};
  }
}

TypedValues SqliteValues::declared_values(const Column& column, Datatype declared) const {
  if (!is_utf8_ || column.kind == SqlKind::time) return {};
  if (declared == Datatype::boolean)
    return {declared, "({0} = 1 OR {0} >= '' AND lower(trim({0})) IN ('1', 'true', 't'))",
            "({0} IN (0, 1) OR typeof({0}) = 'text' AND lower(trim({0})) IN ('0', '1', 'true', "
            "'false', 't', 'f'))"};
  if (column.kind == SqlKind::timestamp)
    return declared == Datatype::date_time ? moments(declared, MomentReading::declared_timestamp)
                                           : TypedValues();
  if (declared != Datatype::date && declared != Datatype::date_time) return {};
  return moments(declared, declared == Datatype::date ? MomentReading::declared_date
                                                      : MomentReading::declared_date_time);
}

std::string SqliteValues::lexical_form(const Column& column) const {
  if (!is_utf8_ || column.padded_to != 0) return "";
  return fmt::format("rifd2rme_lexical_form({{0}}, {})", static_cast<int>(column.kind));
}

// A blob is taken to differ from the text or the integer that spells its hexadecimal digits.
FormEquality SqliteValues::form_equality(const Column& a, const Column& b) const {
  if (has_foreign_collation(a) || has_foreign_collation(b)) return FormEquality::none;
  const auto has_one_spelling = [](const Column& column) {
    const bool is_respelt = column.kind == SqlKind::timestamp || column.kind == SqlKind::time ||
                            column.kind == SqlKind::boolean;
    return (has_usual_affinity(column) && !is_respelt) ||
           (column.is_stored && column.kind == SqlKind::binary);
  };
  if (!has_one_spelling(a) || !has_one_spelling(b))
    return a.type == b.type ? FormEquality::incomplete : FormEquality::none;

  const auto is_binary_collated = [](const Column& column) {
    return column.is_hidden || !column.compared_as.empty();
  };
  if (a.kind == b.kind)
    return is_binary_collated(a) && is_binary_collated(b) ? FormEquality::exact
                                                          : FormEquality::necessary;
  const auto is_key = [](const Column& column) {
    return column.kind == SqlKind::integer || column.kind == SqlKind::character;
  };
  return is_key(a) && is_key(b) ? FormEquality::necessary : FormEquality::none;
}

// SPARQL leaves the order between types open, and ours is SQLite's.
std::string SqliteValues::sort_key(const Column& column) const {
  const bool is_plain = column.kind == SqlKind::integer || column.kind == SqlKind::decimal ||
                        column.kind == SqlKind::floating || column.kind == SqlKind::character;
  if (column.kind == SqlKind::date || column.kind == SqlKind::timestamp) {
    const std::vector<TypedValues> values = typed_values(column);
    return values.empty() ? ""
                          : fmt::format("COALESCE({}, {{0}}) COLLATE BINARY", values.front().value);
  }
  const bool sorts_as_stored =
      column.kind == SqlKind::untyped || (is_plain && has_usual_affinity(column));
  if (!is_utf8_ || !sorts_as_stored) return "";
  return column.compared_as.empty() ? "{0} COLLATE BINARY" : "{0}";
}

}  // namespace rifd2rme
