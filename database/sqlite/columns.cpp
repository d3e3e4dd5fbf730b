#include "database/sqlite/columns.hpp"

namespace rifd2rme {
bool is_built_in_collation(std::string_view name) {
  return name.empty() || name == "BINARY" || name == "NOCASE" || name == "RTRIM";
}

Column sqlite_column(std::string name, std::string_view declared_type,
                     const DatabaseOptions& options) {
  Column column{.name = std::move(name), .type = bare_type_name(declared_type)};
  column.kind = kind_of_type(column.type);
  if (options.strict) column.padded_to = fixed_length_of(declared_type);
  return column;
}

bool has_foreign_collation(const Column& column) {
  return !is_built_in_collation(column.collation);
}

// The rules of section 3.1 of "Datatypes In SQLite", in their order.
Affinity affinity_of(const Column& column) {
  const auto has = [&](std::string_view part) {
    return column.type.find(part) != std::string::npos;
  };
  if (has("INT")) return Affinity::numeric;
  if (has("CHAR") || has("CLOB") || has("TEXT")) return Affinity::text;
  if (has("BLOB") || column.kind == SqlKind::untyped) return Affinity::none;
  return has("REAL") || has("FLOA") || has("DOUB") ? Affinity::real : Affinity::numeric;
}

}  // namespace rifd2rme
