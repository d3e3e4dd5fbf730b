// The IRIs of the paper's Table 2, which are those of the W3C Direct Mapping.
#pragma once

#include <string>
#include <vector>

#include "kb/iri.hpp"

namespace rifd2rme {

inline constexpr std::string_view default_base = "http://example.com/base/";

/// `BASE table`
inline std::string table_iri(const std::string& base, std::string_view table) {
  return base + iri_safe(table);
}

/// `BASE table#c1;c2`
inline std::string column_iri(const std::string& base, std::string_view table,
                              const std::vector<std::string>& columns) {
  std::string iri = table_iri(base, table);
  for (const std::string& column : columns)
    iri.append(&column == columns.data() ? "#" : ";").append(iri_safe(column));
  return iri;
}

}  // namespace rifd2rme
