#include "database/mariadb/values.hpp"

#include "database/mariadb/dialect.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
// These two collations compare code points, and mind the spaces at the end of a text.
MariadbValues::MariadbValues(bool is_mysql) {
  spellings = {.text = is_mysql ? "CONVERT({0} USING utf8mb4) COLLATE utf8mb4_0900_bin"
                                : "CONVERT({0} USING utf8mb4) COLLATE utf8mb4_nopad_bin",
               .decimal = "CAST({0} AS DECIMAL(65, 30))",
               .date = "CAST({0} AS DATE)",
               .date_time = "CAST({0} AS DATETIME(6))",
               .as_double = "({0} + 0E0)",
               .as_64_bits = "CAST({0} AS SIGNED)",
               .as_any_size = "({0} + CAST(0 AS DECIMAL))",
               .position = "LOCATE({1}, {0})",
               .ends_with = "RIGHT({0}, CHAR_LENGTH({1})) = {1}",
               .length = "CHAR_LENGTH({0})",
               .is_ascii = "LENGTH({0}) = CHAR_LENGTH({0})"};
  abilities = {.has_subqueries = true,
               .hashes_any_join = is_mysql,
               .plans_subqueries = true,
               .max_sorted_length = 255};
}

// A BOOLEAN may hold any small integer. A date may have a day that the calendar lacks, such as
// 0000-00-00, and is then a string.
std::vector<TypedValues> MariadbValues::typed_values(const Column& column) const {
  const Datatype type = natural_datatype(column.kind);
  switch (column.kind) {
    case SqlKind::integer:
    case SqlKind::decimal: return {{type, "{0}"}};
    case SqlKind::floating: return {{type, column.type == "FLOAT" ? "" : "{0}"}};
    case SqlKind::boolean:
      return {{type, "{0}", "{0} IN (0, 1)"}, {Datatype::integer, "{0}", "{0} NOT IN (0, 1)"}};
    case SqlKind::date:
    case SqlKind::timestamp:
      return {{.type = type,
               .value = "{0}",
               .test = "TO_DAYS({0}) IS NOT NULL",
               .parts = {"YEAR({0})", "MONTH({0})", "DAY({0})", "HOUR({0})", "MINUTE({0})"}},
              {Datatype::string, std::string(spellings.text),
               "(TO_DAYS({0}) IS NULL AND CAST({0} AS CHAR) IS NOT NULL)"}};
    case SqlKind::time: return {};
    default: return {{type, lexical_form(column)}};
  }
}

std::string MariadbValues::lexical_form(const Column& column) const {
  const bool is_word = column.type == "ENUM" || column.type == "SET" || column.type == "UUID";
  const bool is_text = (column.kind == SqlKind::character && column.padded_to == 0) || is_word;
  if (is_text) return std::string(spellings.text);
  // ZEROFILL would add digits.
  return column.kind == SqlKind::integer ? replace_all(spellings.text, "{0}", "{0} + 0") : "";
}

FormEquality MariadbValues::form_equality(const Column& a, const Column& b) const {
  if (!a.exact_as.empty() && a.exact_as == b.exact_as) return FormEquality::exact;
  if (a.kind == SqlKind::character && b.kind == SqlKind::character) {
    if (a.collation != b.collation || a.collation.empty() || lexical_form(a).empty() ||
        lexical_form(b).empty())
      return FormEquality::none;
    return maps_to_unicode_one_to_one(a) ? FormEquality::necessary : FormEquality::incomplete;
  }
  if (a.type != b.type || a.kind == SqlKind::time) return FormEquality::none;
  if (a.kind == SqlKind::other)
    return a.type == "ENUM" && a.collation == b.collation ? FormEquality::necessary
                                                          : FormEquality::none;
  return a.length <= abilities.max_sorted_length ? FormEquality::exact : FormEquality::none;
}

std::string MariadbValues::distinguishing_key(const Column& column) const {
  return column.length <= abilities.max_sorted_length ? lexical_form(column) : "";
}

std::string MariadbValues::sort_key(const Column& column) const {
  if (column.kind == SqlKind::time || column.kind == SqlKind::binary) return "";
  return natural_datatype(column.kind) == Datatype::string ? distinguishing_key(column) : "{0}";
}

}  // namespace rifd2rme
